// This benchmark compares a month's close by one process with the same close when a second worker helps.
import { accountsOf } from './accounts.js';
import { Book } from './book.js';
import { count, inRounds, reportRatio, ROUNDS } from './measure.js';
import { runMonths, serve, timeMonth, using, withDatabase } from './service.js';
import type { Setting } from './setting.js';

export async function benchWorkers({ server, seed, size }: Setting) {
  const book = new Book(accountsOf(seed, size.sharedCircuits), ROUNDS + 1);
  const rounds = await withDatabase(server, (aloneUrl) =>
    withDatabase(server, (helpedUrl) =>
      using(serve(aloneUrl), (alone) =>
        using(serve(helpedUrl), (helped) =>
          using(serve(helpedUrl, 'worker'), async () => {
            for (const service of [alone, helped]) await runMonths(service, book, 1, 1);
            return inRounds(async (round) => [
              await timeMonth(alone, book, round + 1),
              await timeMonth(helped, book, round + 1),
            ]);
          }),
        ),
      ),
    ),
  );
  reportRatio('Close with two workers: speed', rounds, ['one', 'two'], `${count(size.sharedCircuits)} circuits`);
}
