// This benchmark times the corrections for one late disconnect in a large account, against a month's close of it.
import assert from 'node:assert/strict';
import { addDays } from '#calendar';
import { endOf, largeAccount, ordersOf, startOf } from './accounts.js';
import { billOf, Book } from './book.js';
import { count, inRounds, reportRatio, ROUNDS, secondsOf } from './measure.js';
import { ask, checkpoint, runMonths, serve, timeMonth, using, withDatabase } from './service.js';
import type { Setting } from './setting.js';

const MONTHS = 26;

/** Counts the ledger rows that turn one bill into the other: a reversal or a new entry for each entry that differs. */
function rowsBetween(before: Map<string, number>, after: Map<string, number>): number {
  let rows = 0;
  for (const [key, times] of before) rows += Math.abs(times - (after.get(key) ?? 0));
  for (const [key, times] of after) if (!before.has(key)) rows += times;
  return rows;
}

function tally(events: unknown[]): Map<string, number> {
  const entries = new Map<string, number>();
  for (const { date, kind, planId, circuitId, amount, details } of billOf(events, MONTHS)) {
    const key = [date, kind, planId, circuitId, amount ?? JSON.stringify(details)].join();
    entries.set(key, (entries.get(key) ?? 0) + 1);
  }
  return entries;
}

export async function benchBackdating({ server, seed, size }: Setting) {
  const account = largeAccount('large', seed, size.backdatedCircuits);
  const events = ordersOf(account, MONTHS).flat();
  const gone = new Set(events.filter(({ type }) => type !== 'circuit.added').map(({ circuitId }) => circuitId));
  const lasting = events.filter(({ establishedOn, circuitId }) => establishedOn && !gone.has(circuitId));

  await withDatabase(server, (url) =>
    using(serve(url, 'api'), async (service) => {
      const book = new Book([account], MONTHS);
      await runMonths(service, book, 1, MONTHS - ROUNDS);
      const closes = await inRounds((round) => timeMonth(service, book, MONTHS - ROUNDS + round));
      let billed = tally(events);
      for (const months of [1, 24]) {
        const rounds = await inRounds(async () => {
          const { circuitId } = lasting.shift();
          const effectiveOn = addDays(startOf(MONTHS + 1 - months), 14);
          const late = { id: circuitId, type: 'circuit.disconnected', accountId: account.id, effectiveOn, circuitId };
          events.push(late);
          const before = billed;
          billed = tally(events);
          const rows = rowsBetween(before, billed);
          await checkpoint(url);
          const seconds = await secondsOf(async () => {
            await ask(service, '/v1/events', late);
            assert.equal((await ask(service, '/v1/closes', { through: endOf(MONTHS) })).entries, rows);
          });
          return { seconds, rows };
        });
        reportRatio(
          `One event backdated ${months === 1 ? 'a month' : 'two years'}: time`,
          rounds.map(({ seconds }, at) => [seconds, closes[at]]),
          ['late event', 'close'],
          `${rounds.map(({ rows }) => rows).join(', ')} rows appended; ${count(size.backdatedCircuits)} circuits`,
        );
      }
    }),
  );
}
