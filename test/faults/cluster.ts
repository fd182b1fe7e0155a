// A cluster is an API and two workers. They reach the run's own PostgreSQL (with a standby) and three Kafka brokers
// through proxies.
import { join } from 'node:path';
import { freePort } from '#postgres-embedded';
import { freshDatabase, queryOnce } from '../support/database.js';
import { JavaClient } from '../support/java-client.js';
import { startKafkaCluster } from '../support/kafka-cluster.js';
import { startFailoverPostgres } from '../support/postgres-failover.js';
import { ADMIN_KEY, spawnCommand } from '../support/termledger.js';
import { Member } from './member.js';
import { fitsSchema } from './product.js';
import { Proxy } from './proxy.js';

export const GROUP = 'termledger';
export const TOPICS = {
  events: 'termledger.events',
  ledger: 'termledger.ledger',
  deadLetters: 'termledger.events.dlq',
  findings: 'termledger.findings',
};
export const PARTITIONS = 6;
/** The generated accounts never reach this far behind a closing date of the run, and those of holds.ts always do. */
const HOLD_DAYS = 5_000;
/** The timeout is short, because the group waits this long for every killed worker. */
export const SESSION_TIMEOUT_MS = 2_000;

export type Cluster = Awaited<ReturnType<typeof startCluster>>;

/** Starts all the servers at once. If one fails, the others are stopped. */
async function startServers() {
  const kafka = startKafkaCluster();
  const starting = [startFailoverPostgres(), kafka, kafka.then(({ brokers }) => JavaClient.start(brokers))] as const;
  const outcomes = await Promise.allSettled(starting);
  if (outcomes.some(({ status }) => status === 'rejected')) {
    for (const outcome of outcomes) if (outcome.status === 'fulfilled') await outcome.value.stop();
  }
  return Promise.all(starting);
}

/** `product` is a folder that holds the built product. */
export async function startCluster(product: string, onCrash: (error: Error) => void) {
  const [postgres, kafka, java] = await startServers();
  const databaseUrl = await freshDatabase(postgres.url);
  const databaseProxy = await Proxy.before([Number(new URL(databaseUrl).port)]);
  const brokerProxy = await Proxy.before(kafka.ports);

  function member(name: string, role: Member['role'], port = 0) {
    const url = new URL(databaseUrl);
    url.host = databaseProxy.addresses;
    url.searchParams.set('application_name', name);
    const settings = {
      PORT: String(port),
      DATABASE_URL: url.href,
      KAFKA_BROKERS: brokerProxy.addresses,
      TERMLEDGER_KAFKA_PARTITIONS: String(PARTITIONS),
      TERMLEDGER_ADMIN_KEY: ADMIN_KEY,
      TERMLEDGER_KAFKA_SESSION_TIMEOUT_MS: String(SESSION_TIMEOUT_MS),
      TERMLEDGER_HOLD_DAYS: String(HOLD_DAYS),
      TERMLEDGER_LOG_LEVEL: 'warn',
    };
    return new Member(name, role, () => spawnCommand(['serve', '--role', role], settings, product), onCrash);
  }

  const api = member('api', 'api', await freePort());
  const workers = [member('worker-1', 'worker'), member('worker-2', 'worker')];
  const members = [api, ...workers];
  // The members start together on an empty database, so that they race to migrate it.
  for (const one of members) one.start();

  return {
    postgres,
    kafka,
    java,
    databaseUrl,
    databaseProxy,
    brokerProxy,
    api,
    workers,
    members,
    takes: fitsSchema(join(product, 'dist/schemas/event.schema.json')),
    listening: () => Promise.all(members.map(({ listening }) => listening)),
    sql: (text: string) => queryOnce(databaseUrl, text),
    /** Runs a command of the product, and returns what it prints. */
    async run(args: string[], input = '') {
      const { child, ended } = spawnCommand(args, { DATABASE_URL: databaseUrl }, product);
      child.stdin.on('error', () => undefined).end(input);
      const { status, stdout, stderr } = await ended;
      if (status !== 0) throw new Error(`termledger ${args[0]} exited ${status}: ${stderr}`);
      return stdout;
    },
    async stop() {
      await Promise.all([...members.map((one) => one.stop('SIGKILL')), java.stop()]);
      for (const proxy of [databaseProxy, brokerProxy]) proxy.close();
      await Promise.all([postgres.stop(), kafka.stop()]);
    },
  };
}
