// This benchmark times a close after five years of history, and a verification of all five.
import assert from 'node:assert/strict';
import { runCommand } from '../support/termledger.js';
import { accountsOf } from './accounts.js';
import { Book } from './book.js';
import { copyOut } from './copy.js';
import { count, inRounds, reportRatio, secondsOf } from './measure.js';
import { replaceDatabase, runMonths, serve, timeMonth, using, withDatabase } from './service.js';
import type { Setting } from './setting.js';

const LATE_MONTH = 60;

async function benchVerify(url: string) {
  let rows = 0;
  const pairs = await inRounds(async () => {
    const [events, ledger] = [await copyOut(url, 'events'), await copyOut(url, 'ledger')];
    rows = events.rows + ledger.rows;
    const verify = await secondsOf(async () => {
      const { status, stdout, stderr } = await runCommand(['verify'], { DATABASE_URL: url });
      assert.equal(status, 0, stderr);
      assert.match(stdout.replaceAll(',', ''), new RegExp(` ${events.rows} log rows and ${ledger.rows} entries`));
    });
    return [events.seconds + ledger.seconds, verify];
  });
  reportRatio('verify: speed', pairs, ['COPY', 'verify'], `${count(rows)} rows`);
}

export async function benchHistory({ server, seed, size }: Setting) {
  const book = new Book(accountsOf(seed, size.agedCircuits), LATE_MONTH);
  const aged = (months: number, work: (url: string) => Promise<void>) =>
    withDatabase(server, async (url) => {
      await using(serve(url), (service) => runMonths(service, book, 1, months));
      await work(url);
    });

  // One process closes a fresh copy of the database each time, so that neither month pays for the process's warm-up.
  async function timeBoth(young: string, old: string, url: string) {
    return using(serve(url, 'api'), async (service) => {
      async function timeOnCopy(template: string, month: number) {
        await replaceDatabase(server, url, template);
        return timeMonth(service, book, month);
      }
      await timeOnCopy(young, 2);
      return inRounds(async () => {
        let [late, early] = [0, 0];
        for (let turn = 0; turn < size.closesPerRound; turn++) {
          late += await timeOnCopy(old, LATE_MONTH);
          early += await timeOnCopy(young, 2);
        }
        return [late / size.closesPerRound, early / size.closesPerRound];
      });
    });
  }

  await aged(1, (young) =>
    aged(LATE_MONTH - 1, async (old) => {
      const pairs = await withDatabase(server, (url) => timeBoth(young, old, url));
      const entries = [LATE_MONTH, 2].map((month) => count(book.month(month).due.entries)).join(' / ');
      reportRatio(`Close month ${LATE_MONTH}: time`, pairs, [`month ${LATE_MONTH}`, 'month 2'], `${entries} entries`);
      await benchVerify(old);
    }),
  );
}
