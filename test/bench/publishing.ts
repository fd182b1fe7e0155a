// This benchmark times a close until its last entry is on the ledger topic, against the same close without Kafka.
import assert from 'node:assert/strict';
import { fromCents, toCents } from '#money';
import { kcat } from '../support/index.js';
import { accountsOf } from './accounts.js';
import { Book } from './book.js';
import { startWorkers, withBroker } from './kafka.js';
import { count, inRounds, reportRatio, ROUNDS, secondsOf } from './measure.js';
import { checkpoint, closeMonth, replaceDatabase, runMonths, sendMonth } from './service.js';
import { serve, timeMonth, using, withDatabase } from './service.js';
import type { Setting } from './setting.js';

const ALL_ACKNOWLEDGED = `SELECT (position, sequence) =
  (SELECT position, last_sequence FROM postings ORDER BY position DESC LIMIT 1) FROM outbox_cursor`;

/** Each line is a key and a value. Together they must be what the month is due, once each and in order. */
function checkMessages(lines: Buffer, due: { entries: number; total: string }) {
  const sequences = new Map<string, number>();
  let [entries, cents] = [0, 0n];
  for (const line of lines.toString().trimEnd().split('\n')) {
    const [key, value] = line.split('\t');
    const { accountId, sequence, amount } = JSON.parse(value);
    assert(key === accountId && sequence === (sequences.get(key) ?? sequence - 1) + 1, line);
    sequences.set(key, sequence);
    entries += 1;
    cents += toCents(amount ?? '0.00');
  }
  assert.deepEqual({ entries, total: fromCents(cents) }, due);
}

/** kcat cannot vary its headers, so every message gets those of the first. */
function timeKcat(brokers: string, topic: string, lines: Buffer, headers: string[]) {
  const settings = ['acks=all', 'compression.codec=gzip', 'compression.level=1', 'partitioner=murmur2'];
  const options = [...settings.flatMap((one) => ['-X', one]), ...headers.flatMap((one) => ['-H', one])];
  return secondsOf(() => kcat(['-P', '-t', topic, '-K', '\t', ...options], lines, brokers));
}

/** Only one of the two services runs at a time, so that neither's background work slows the other. */
async function timeRounds(book: Book, brokers: string, plainUrl: string, url: string) {
  const withKafka = await startWorkers(url, brokers, 1, 'all');
  const [service] = withKafka.services;
  const topic = `${withKafka.prefix}.ledger`;
  const read = (...options: string[]) => kcat(['-C', '-e', '-q', '-t', topic, ...options], '', brokers);
  const plain = await serve(plainUrl);
  try {
    process.kill(plain.pid, 'SIGSTOP');
    await withKafka.until(ALL_ACKNOWLEDGED);
    const headers = String(await read('-c', '1', '-f', '%h')).split(',');
    return await inRounds(async (round) => {
      const month = round + 1;
      const began = Date.now();
      withKafka.signal('SIGCONT');
      await sendMonth(service, book, month);
      await checkpoint(url);
      const published = await secondsOf(async () => {
        await closeMonth(service, book, month);
        await withKafka.until(ALL_ACKNOWLEDGED);
      });
      withKafka.signal('SIGSTOP');
      process.kill(plain.pid, 'SIGCONT');
      const closed = await timeMonth(plain, book, month);
      process.kill(plain.pid, 'SIGSTOP');
      const lines = await read('-o', `s@${began}`, '-f', '%k\t%s\n');
      checkMessages(lines, book.month(month).due);
      // The findings topic has the same settings, and nothing here reads it.
      return { published, closed, floor: await timeKcat(brokers, `${withKafka.prefix}.findings`, lines, headers) };
    });
  } finally {
    await Promise.all([withKafka.stop(), plain.stop('SIGKILL')]);
  }
}

export const benchPublishing = ({ server, seed, size }: Setting) =>
  withBroker(async (brokers) => {
    const book = new Book(accountsOf(seed, size.publishedCircuits), ROUNDS + 1);
    const rounds = await withDatabase(server, (plainUrl) =>
      withDatabase(server, async (url) => {
        await using(serve(plainUrl), (service) => runMonths(service, book, 1, 1));
        await replaceDatabase(server, url, plainUrl);
        return timeRounds(book, brokers, plainUrl, url);
      }),
    );
    reportRatio(
      'Close until all is on the topic: time',
      rounds.map(({ published, closed }) => [published, closed]),
      ['with Kafka', 'without'],
      `${count(book.month(2).due.entries)} entries`,
    );
    reportRatio(
      'Close, then kcat sends the same: time',
      rounds.map(({ closed, floor }) => [closed + floor, closed]),
      ['close and kcat', 'close'],
    );
  });
