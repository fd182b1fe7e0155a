// This benchmark compares a month's close with COPY and with a book a tenth the size.
import assert from 'node:assert/strict';
import { queryOnce } from '../support/database.js';
import { accountsOf, startOf } from './accounts.js';
import { Book } from './book.js';
import { copyIn, copyOut } from './copy.js';
import { count, inRounds, peakMegabytes, report, reportRatio, ROUNDS } from './measure.js';
import { checkpoint, runMonths, serve, timeMonth, using, withDatabase, withoutFindings } from './service.js';
import type { Setting } from './setting.js';

/** Writes a month's rows again, into a twin of the ledger that holds the same earlier months. */
async function timeCopy(url: string, book: Book, month: number): Promise<number> {
  const chunks: Buffer[] = [];
  const period = startOf(month).slice(0, 7);
  const rowsOfMonth = `(SELECT * FROM ledger WHERE period = '${period}' ORDER BY account_id, sequence)`;
  await copyOut(url, rowsOfMonth, (chunk) => chunks.push(chunk));
  await checkpoint(url);
  const { seconds, rows } = await copyIn(url, 'twin', chunks);
  assert.equal(rows, book.month(month).due.entries);
  return seconds;
}

async function reportStorage(url: string) {
  const [{ entry, event, snapshots }] = await queryOnce(
    url,
    `SELECT (pg_total_relation_size('ledger') + pg_total_relation_size('postings')
         + pg_total_relation_size('settlements')) / (SELECT sum(sequence) FROM ledger_heads) AS entry,
       pg_total_relation_size('events') / (SELECT sum(sequence) FROM event_heads) AS event,
       pg_total_relation_size('snapshots') / (SELECT sum(circuits) FROM ledger_heads) AS snapshots`,
  );
  const others = `${count(Number(event))} an event; ${count(Number(snapshots))} of snapshots a circuit`;
  report('Bytes stored per entry', count(Number(entry)), `with indexes, postings and settlements; ${others}`);
}

/** Closes months 2 to 4 in a new process, so that the peak memory measured is not that of the first load. */
async function closeBook(url: string, book: Book) {
  await using(serve(url), (service) => runMonths(service, book, 1, 1));
  await queryOnce(url, 'CREATE TABLE twin (LIKE ledger INCLUDING ALL)');
  await timeCopy(url, book, 1);
  return using(serve(url), async (service) => {
    const rounds = await inRounds(async (round) => ({
      close: await timeMonth(service, book, round + 1),
      // The worker catches up on findings as soon as the close ends, which would slow the baseline.
      copy: await withoutFindings(url, () => timeCopy(url, book, round + 1)),
    }));
    return { rounds, megabytes: peakMegabytes(service.pid) };
  });
}

export async function benchClose({ server, seed, size }: Setting) {
  const circuits = size.closedCircuits;
  const tenthBook = new Book(accountsOf(seed, circuits / 10), ROUNDS + 1);
  const tenth = await withDatabase(server, (url) => closeBook(url, tenthBook));
  const book = new Book(accountsOf(seed, circuits), ROUNDS + 1);
  await withDatabase(server, async (url) => {
    const { rounds, megabytes } = await closeBook(url, book);
    reportRatio(
      `Close ${count(circuits)} circuits: speed`,
      rounds.map(({ copy, close }) => [copy, close]),
      ['COPY', 'close'],
      `${count(book.month(2).due.entries)} entries a month, ${count(book.accounts.length)} accounts`,
    );
    reportRatio(
      'Close ten times the book: time',
      rounds.map(({ close }, at) => [close, tenth.rounds[at].close]),
      [count(circuits), count(circuits / 10)],
      `peak memory ${megabytes} MB / ${tenth.megabytes} MB`,
    );
    await reportStorage(url);
  });
}
