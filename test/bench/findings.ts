// This benchmark compares intake and a close with the same work when no findings are queued or worked out.
import assert from 'node:assert/strict';
import { migrate } from '#store';
import { queryOnce } from '../support/database.js';
import type { RunningService } from '../support/termledger.js';
import { accountsOf } from './accounts.js';
import { Book } from './book.js';
import { count, inRounds, reportRatio, ROUNDS, secondsOf } from './measure.js';
import {
  checkpoint,
  closeMonth,
  findingsCaughtUp,
  sendMonth,
  serve,
  using,
  withDatabase,
  withoutFindings,
} from './service.js';
import type { Setting } from './setting.js';

/** A first load is the worst case, because every account waits to be checked until after the close. */
async function timeFirstMonth(service: RunningService, book: Book) {
  const url = service.settings.DATABASE_URL!;
  await checkpoint(url);
  const intake = await secondsOf(() => sendMonth(service, book, 1));
  await checkpoint(url);
  return { intake, close: await closeMonth(service, book, 1) };
}

const timeWithFindings = (server: string, book: Book, isChecked: boolean) =>
  withDatabase(server, (url) =>
    using(serve(url), async (service) => {
      const times = await timeFirstMonth(service, book);
      if (isChecked) await findingsCaughtUp(url);
      return times;
    }),
  );

const timeWithoutFindings = (server: string, book: Book) =>
  withDatabase(server, async (url) => {
    await migrate(url);
    await queryOnce(url, 'ALTER TABLE event_heads DISABLE TRIGGER queue_for_findings');
    return withoutFindings(url, async () => {
      const times = await using(serve(url), (service) => timeFirstMonth(service, book));
      assert.deepEqual(await queryOnce(url, 'SELECT FROM finding_checks UNION ALL SELECT FROM finding_queue'), []);
      return times;
    });
  });

export async function benchFindings({ server, seed, size }: Setting) {
  const book = new Book(accountsOf(seed, size.checkedCircuits), 1);
  const rounds = await inRounds(async (round) => ({
    off: await timeWithoutFindings(server, book),
    on: await timeWithFindings(server, book, round === ROUNDS),
  }));
  const { events, due } = book.month(1);
  for (const [work, name, detail] of [
    ['intake', 'Intake', `${count(events)} events`],
    ['close', 'Close', `${count(due.entries)} entries`],
  ] as const) {
    const pairs = rounds.map(({ on, off }) => [on[work], off[work]]);
    reportRatio(`${name} with findings: time`, pairs, ['on', 'off'], detail);
  }
}
