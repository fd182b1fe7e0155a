// This benchmark compares what a service costs at rest in a book of many accounts, and in one with a tenth of them.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { queryOnce } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { ADMIN_KEY, type RunningService } from '../support/termledger.js';
import { endOf, ordersOf, startOf, type Account } from './accounts.js';
import { Book } from './book.js';
import { count, inRounds, median, peakMegabytes, report, reportRatio, secondsOf } from './measure.js';
import { ask, findingsCaughtUp, sendMonth, serve, using, withDatabase } from './service.js';
import type { Setting } from './setting.js';

const bookOf = (seed: number, accounts: number) =>
  new Book(
    Array.from({ length: accounts }, (_, at): Account => ({
      id: `account-${at}`,
      seed: seed + at,
      circuits: at % 10 === 0 ? { tvp: 2 } : { monthToMonth: 1 },
    })),
    1,
  );

/** Loads and closes the book, and returns the peak memory of the process that closed it. */
async function fill(url: string, book: Book): Promise<number> {
  await using(serve(url, 'api'), (service) => sendMonth(service, book, 1));
  await queryOnce(url, 'ANALYZE');
  const megabytes = await using(serve(url, 'api'), async (service) => {
    const { entries, total, digest } = await ask(service, '/v1/closes', { through: endOf(1) });
    assert.deepEqual({ entries, total }, book.month(1).due);
    assert.equal(digest.accounts.length, book.accounts.length + 1);
    return peakMegabytes(service.pid);
  });
  await using(serve(url, 'worker'), () => findingsCaughtUp(url));
  await queryOnce(url, 'VACUUM ANALYZE');
  return megabytes;
}

/** Returns the seconds of processor time that the service has used. */
async function scrape({ url }: RunningService): Promise<number> {
  const text = await (await fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${ADMIN_KEY}` } })).text();
  assert.match(text, /^termledger_accounts_waiting 0$/m);
  return Number(/^process_cpu_seconds_total (\S+)$/m.exec(text)![1]);
}

/** The question goes to another database, so that it is not counted itself. */
async function workOfDatabase(server: string, url: string): Promise<{ seconds: number; rows: number }> {
  const sql = `SELECT active_time / 1000 AS seconds, tup_returned::float8 AS rows FROM pg_stat_database
    WHERE datname = '${new URL(url).pathname.slice(1)}'`;
  return (await queryOnce(server, sql))[0];
}

/** Returns the time that the service and its database work, and the rows that are read, for each minute at rest. */
async function rest(server: string, service: RunningService, seconds: number) {
  const url = service.settings.DATABASE_URL!;
  const [usedBefore, before] = [await scrape(service), await workOfDatabase(server, url)];
  let used = usedBefore;
  for (let second = 0; second < seconds; second++) {
    await sleep(1_000);
    await ask(service, '/readyz');
    used = await scrape(service);
  }
  const after = await workOfDatabase(server, url);
  return {
    seconds: ((used - usedBefore + after.seconds - before.seconds) * 60) / seconds,
    rows: ((after.rows - before.rows) * 60) / seconds,
  };
}

/** On this day every plan is in the window after its first review. */
const timeWorkList = (service: RunningService, { accounts }: Book) =>
  secondsOf(async () => {
    const { deadlines } = await ask(service, `/v1/work-list?on=${startOf(13)}`);
    assert.equal(deadlines.count, accounts.filter(({ circuits }) => circuits.tvp).length);
  });

/** A worker that has rested must still notice a late event which another process has recorded. */
async function checkLateEvent(service: RunningService, { accounts }: Book) {
  const account = accounts.at(-1)!;
  const { circuitId, effectiveOn, accountId } = ordersOf(account, 1)[0].at(-1);
  const before = (await service.ledger(accountId)).length;
  const late = { id: 'late', type: 'circuit.disconnected', accountId, circuitId, effectiveOn };
  await using(serve(service.settings.DATABASE_URL!, 'api'), (other) => ask(other, '/v1/events', late));
  await eventually(async () => assert((await service.ledger(accountId)).length > before));
}

export async function benchIdle({ server, seed, size }: Setting) {
  const books = [bookOf(seed, size.idleAccounts), bookOf(seed, size.idleAccounts / 10)];
  const sizes = books.map(({ accounts }) => count(accounts.length)) as [string, string];
  await withDatabase(server, (largeUrl) =>
    withDatabase(server, async (smallUrl) => {
      const megabytes = [await fill(largeUrl, books[0]), await fill(smallUrl, books[1])];
      await using(serve(largeUrl), (large) =>
        using(serve(smallUrl), async (small) => {
          const restBoth = () => Promise.all([large, small].map((service) => rest(server, service, size.idleSeconds)));
          // A worker looks at every account once when it starts, which is not timed.
          await restBoth();
          const rounds = await inRounds(restBoth);
          const rows = [0, 1].map((side) => count(median(rounds.map((round) => round[side].rows))));
          const pairs = rounds.map((round) => round.map(({ seconds }) => seconds));
          reportRatio('Idle, ten times the accounts: work a minute', pairs, sizes, `rows read ${rows.join(' / ')}`);
          const lists = await inRounds(async () => [
            await timeWorkList(large, books[0]),
            await timeWorkList(small, books[1]),
          ]);
          reportRatio('Work list, ten times the accounts: time', lists, sizes, 'one account in ten has a deadline');
          await checkLateEvent(large, books[0]);
        }),
      );
      report('Peak memory of a close with its digest', `${megabytes.join(' / ')} MB`, `${sizes.join(' / ')} accounts`);
    }),
  );
}
