// Events in from Kafka, and entries out to it.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { eventually, kcat } from '../support/index.js';
import { startKafka } from '../support/kafka.js';
import type { RunningService } from '../support/termledger.js';
import { accountsOf, ordersOf } from './accounts.js';
import { Book } from './book.js';
import { withEmmett } from './emmett.js';
import { count, inRounds, median, report, reportRatio, secondsOf } from './measure.js';
import { ask, checkpoint, runMonths, serve, using, withDatabase } from './service.js';
import type { Setting } from './setting.js';

const POLL_MS = 25;
const PATIENCE_MS = 300_000;

/** Workers on a database, with topics and a group of their own. */
async function startWorkers(url: string, brokers: string, number: number) {
  const prefix = new URL(url).pathname.slice(1);
  const settings = {
    KAFKA_BROKERS: brokers,
    TERMLEDGER_KAFKA_TOPIC_PREFIX: prefix,
    TERMLEDGER_KAFKA_SESSION_TIMEOUT_MS: '60000',
  };
  const workers: RunningService[] = [];
  while (workers.length < number) {
    workers.push(await serve(url, 'worker', settings));
    await eventually(() => ask(workers.at(-1)!, '/readyz'), PATIENCE_MS);
  }
  const client = new pg.Client(url);
  await client.connect();
  return {
    prefix,
    client,
    signal: (name: NodeJS.Signals) => workers.forEach(({ pid }) => process.kill(pid, name)),
    async until(condition: string) {
      for (let waited = 0; !(await client.query(`SELECT (${condition}) AS holds`)).rows[0].holds; waited += POLL_MS) {
        assert(waited < PATIENCE_MS, `Gave up waiting for: ${condition}`);
        await sleep(POLL_MS);
      }
    },
    stop: () => Promise.all([client.end(), ...workers.map((worker) => worker.stop('SIGKILL'))]),
  };
}

/** The workers are paused while the topic fills, so that the producer's work is not timed. */
function withIntake<Result>(
  { server }: Setting,
  brokers: string,
  workerCount: number,
  work: (timeIntake: (events: any[]) => Promise<number>) => Promise<Result>,
) {
  return withDatabase(server, async (url) => {
    const workers = await startWorkers(url, brokers, workerCount);
    let sent = 0;
    workers.signal('SIGSTOP');
    return work(async (events) => {
      const messages = events.map((event) => `${event.accountId}\t${JSON.stringify(event)}\n`).join('');
      await kcat(['-P', '-t', `${workers.prefix}.events`, '-K', '\t'], messages, brokers);
      await checkpoint(url);
      sent += events.length;
      const seconds = await secondsOf(() => {
        workers.signal('SIGCONT');
        return workers.until(`SELECT sum(event_count) >= ${sent} FROM event_heads`);
      });
      assert.deepEqual((await workers.client.query('SELECT count(*)::int FROM events')).rows, [{ count: sent }]);
      workers.signal('SIGSTOP');
      return seconds;
    }).finally(() => workers.stop());
  });
}

/** A year of orders, month by month as they would come: the later ones are for accounts that have a log already. */
function ordersOfRound({ seed, size }: Setting, round: number) {
  const orders = [...accountsOf(seed + round, size.intakeCircuits, `round${round}`)].map((one) => ordersOf(one, 12));
  return orders[0].flatMap((_, month) => orders.flatMap((ofAccount) => ofAccount[month]));
}

async function benchIntake(setting: Setting, brokers: string) {
  const rounds = await withEmmett(setting.server, (timeEmmett) =>
    withIntake(setting, brokers, 1, (timeOne) =>
      withIntake(setting, brokers, 2, (timeTwo) =>
        inRounds(async (round) => {
          const events = ordersOfRound(setting, round);
          const [emmett, one, two] = [await timeEmmett(events), await timeOne(events), await timeTwo(events)];
          return { events: events.length, emmett, one, two };
        }),
      ),
    ),
  );
  for (const workers of ['one', 'two'] as const) {
    reportRatio(
      `Kafka to the log, ${workers === 'one' ? 'one worker' : 'two workers'}: speed`,
      rounds.map((round) => [round.emmett, round[workers]]),
      ['Emmett', workers],
      `${count(rounds[0].events)} events, ${count(median(rounds.map((round) => round.events / round[workers])))} a second`,
    );
  }
}

async function benchPublishing({ server, seed, size }: Setting, brokers: string) {
  const book = new Book(accountsOf(seed, size.intakeCircuits), 1);
  const { entries } = book.month(1).due;
  await withDatabase(server, async (url) => {
    await using(serve(url), (service) => runMonths(service, book, 1, 1));
    const workers = await startWorkers(url, brokers, 1);
    const published = () =>
      workers.until(`SELECT (position, sequence) = (SELECT position, last_sequence FROM postings
                     ORDER BY position DESC LIMIT 1) FROM outbox_cursor`);
    try {
      await published();
      const rounds = await inRounds(async () => {
        await workers.client.query('UPDATE outbox_cursor SET position = 0, sequence = 0');
        // The idle publisher looks once a second. Its wait, and its first step, are not timed.
        await workers.until('SELECT position > 0 FROM outbox_cursor');
        const { rows } = await workers.client.query(`SELECT sum(last_sequence + 1 - greatest(first_sequence,
            CASE WHEN postings.position = sent.position THEN sent.sequence + 1 END))::int AS unsent
          FROM postings, outbox_cursor sent WHERE postings.position >= sent.position`);
        return rows[0].unsent / (await secondsOf(published));
      });
      const offsets = await kcat(['-C', '-e', '-q', '-t', `${workers.prefix}.ledger`, '-f', '.'], '', brokers);
      assert.equal(offsets.length, entries * (rounds.length + 1));
      report('Ledger topic', `${count(median(rounds))} / s`, `${count(entries)} entries`);
    } finally {
      await workers.stop();
    }
  });
}

export async function benchKafka(setting: Setting) {
  const broker = await startKafka();
  try {
    await benchIntake(setting, broker.brokers);
    await benchPublishing(setting, broker.brokers);
  } finally {
    await broker.stop();
  }
}
