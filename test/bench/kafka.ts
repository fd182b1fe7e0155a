// This benchmark times the intake of events from Kafka.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { eventually, kcat } from '../support/index.js';
import { startKafka } from '../support/kafka.js';
import type { RunningService } from '../support/termledger.js';
import { accountsOf, ordersOf } from './accounts.js';
import { withEmmett } from './emmett.js';
import { count, inRounds, median, reportRatio, secondsOf } from './measure.js';
import { ask, checkpoint, findingsCaughtUp, serve, withDatabase } from './service.js';
import type { Setting } from './setting.js';

const POLL_MS = 25;
const PATIENCE_MS = 300_000;

export async function withBroker(work: (brokers: string) => Promise<void>) {
  const broker = await startKafka();
  await work(broker.brokers).finally(() => broker.stop());
}

/** Starts workers on a database, with their own topics and consumer group. */
export async function startWorkers(url: string, brokers: string, number: number, role = 'worker') {
  const prefix = new URL(url).pathname.slice(1);
  const settings = {
    KAFKA_BROKERS: brokers,
    TERMLEDGER_KAFKA_TOPIC_PREFIX: prefix,
    TERMLEDGER_KAFKA_SESSION_TIMEOUT_MS: '60000',
  };
  const workers: RunningService[] = [];
  while (workers.length < number) {
    workers.push(await serve(url, role, settings));
    await eventually(() => ask(workers.at(-1)!, '/readyz'), PATIENCE_MS);
  }
  const client = new pg.Client(url);
  await client.connect();
  return {
    prefix,
    services: workers,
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
      // Otherwise the next round would begin with this round's findings.
      await findingsCaughtUp(url);
      workers.signal('SIGSTOP');
      return seconds;
    }).finally(() => workers.stop());
  });
}

/** A year of orders, in month order as in real use, so the later ones are for accounts that already have a log. */
function ordersOfRound({ seed, size }: Setting, round: number) {
  const orders = [...accountsOf(seed + round, size.intakeCircuits, `round${round}`)].map((one) => ordersOf(one, 12));
  return orders[0].flatMap((_, month) => orders.flatMap((ofAccount) => ofAccount[month]));
}

export const benchIntake = (workerCount: 1 | 2) => (setting: Setting) =>
  withBroker(async (brokers) => {
    const rounds = await withEmmett(setting.server, (timeEmmett) =>
      withIntake(setting, brokers, workerCount, (timeIntake) =>
        inRounds(async (round) => {
          const events = ordersOfRound(setting, round);
          return { events: events.length, emmett: await timeEmmett(events), intake: await timeIntake(events) };
        }),
      ),
    );
    reportRatio(
      `Kafka to the log, ${workerCount === 1 ? 'one worker' : 'two workers'}: speed`,
      rounds.map(({ emmett, intake }) => [emmett, intake]),
      ['Emmett', 'intake'],
      `${count(rounds[0].events)} events, ${count(median(rounds.map(({ events, intake }) => events / intake)))} a second`,
    );
  });
