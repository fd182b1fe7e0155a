// An API and two workers, each behind proxies to a PostgreSQL and a broker that belong to this run alone.
import { KafkaGateway } from '#kafka';
import { freePort } from '#postgres-embedded';
import { freshDatabase, queryOnce, silentLogger } from '../support/index.js';
import { startKafka } from '../support/kafka.js';
import { startPostgres } from '../support/postgres.js';
import { ADMIN_KEY, spawnCommand } from '../support/termledger.js';
import { Member } from './member.js';
import { Proxy } from './proxy.js';

export const GROUP = 'termledger';
/** Short, because the group waits this long for every killed worker. */
export const SESSION_TIMEOUT_MS = 2_000;

export type Cluster = Awaited<ReturnType<typeof startCluster>>;

/** Starts both at once, and leaves neither running if one fails. */
async function startServers() {
  const starting = [startPostgres(), startKafka()] as const;
  const outcomes = await Promise.allSettled(starting);
  if (outcomes.some(({ status }) => status === 'rejected')) {
    for (const outcome of outcomes) if (outcome.status === 'fulfilled') await outcome.value.stop();
  }
  return Promise.all(starting);
}

const portOf = (url: string) => Number(new URL(url).port);

/** `product` is a folder that holds the built product. */
export async function startCluster(product: string, onCrash: (error: Error) => void) {
  const [postgres, broker] = await startServers();
  const databaseUrl = await freshDatabase(postgres.url);
  const databaseProxy = await Proxy.before(portOf(databaseUrl));
  const brokerProxy = await Proxy.before(portOf(`kafka://${broker.brokers}`));

  function member(name: string, role: Member['role'], port = 0) {
    const url = new URL(databaseUrl);
    url.port = String(databaseProxy.port);
    url.searchParams.set('application_name', name);
    const settings = {
      PORT: String(port),
      DATABASE_URL: url.href,
      KAFKA_BROKERS: `127.0.0.1:${brokerProxy.port}`,
      TERMLEDGER_ADMIN_KEY: ADMIN_KEY,
      TERMLEDGER_KAFKA_SESSION_TIMEOUT_MS: String(SESSION_TIMEOUT_MS),
      TERMLEDGER_LOG_LEVEL: 'warn',
    };
    return new Member(name, role, () => spawnCommand(['serve', '--role', role], settings, product), onCrash);
  }

  const api = member('api', 'api', await freePort());
  const workers = [member('worker-1', 'worker'), member('worker-2', 'worker')];
  const members = [api, ...workers];
  const kafka = new KafkaGateway({ brokers: [broker.brokers], clientId: 'flow', groupId: GROUP, logger: silentLogger });
  // All at once on an empty database, so that they race to migrate it.
  for (const one of members) one.start();

  return {
    postgres,
    broker,
    databaseUrl,
    databaseProxy,
    brokerProxy,
    api,
    workers,
    members,
    kafka,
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
      await Promise.all([...members.map((one) => one.stop('SIGKILL')), kafka.stop()]);
      for (const proxy of [databaseProxy, brokerProxy]) proxy.close();
      await Promise.all([postgres.stop(), broker.stop()]);
    },
  };
}
