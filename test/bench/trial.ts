// This benchmark compares a trial close of the whole book with the close that follows it.
import assert from 'node:assert/strict';
import { accountsOf, endOf } from './accounts.js';
import { Book } from './book.js';
import { count, inRounds, reportRatio, ROUNDS, secondsOf } from './measure.js';
import {
  ask,
  checkpoint,
  closeMonth,
  findingsCaughtUp,
  runMonths,
  sendMonth,
  serve,
  using,
  withDatabase,
} from './service.js';
import type { Setting } from './setting.js';

/** A trial works out the findings that the worker is behind on, so it is timed before and after a worker has run. */
export async function benchTrial({ server, seed, size }: Setting) {
  const book = new Book(accountsOf(seed, size.triedCircuits), ROUNDS + 1);
  await withDatabase(server, (url) =>
    using(serve(url, 'api'), async (service) => {
      const timeTrial = async (month: number) => {
        await checkpoint(url);
        return secondsOf(async () => {
          const { entries, total } = await ask(service, '/v1/closes', { through: endOf(month), dryRun: true });
          assert.deepEqual({ entries, total }, book.month(month).due);
        });
      };
      await runMonths(service, book, 1, 1);
      const rounds = await inRounds(async (round) => {
        const month = round + 1;
        await sendMonth(service, book, month);
        const behind = await timeTrial(month);
        await using(serve(url, 'worker'), () => findingsCaughtUp(url));
        const caughtUp = await timeTrial(month);
        await checkpoint(url);
        return { behind, caughtUp, close: await closeMonth(service, book, month) };
      });
      const detail = `${count(size.triedCircuits)} circuits in ${count(book.accounts.length)} accounts`;
      for (const [state, name] of [
        ['caughtUp', 'Trial close: time'],
        ['behind', 'Trial close, findings not worked out: time'],
      ] as const)
        reportRatio(
          name,
          rounds.map((round) => [round[state], round.close]),
          ['trial', 'close'],
          detail,
        );
    }),
  );
}
