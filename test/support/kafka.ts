import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { KafkaGateway } from '../../libs/kafka/src/index.js';
import { freePort } from '../../libs/postgres-embedded/src/index.js';
import { eventually } from './eventually.js';
import { KAFKA_VERSION, kafkaJavaArguments } from './kafka-jars.js';
import { silentLogger } from './logger.js';
import { dockerAnswers, LoopbackContainer, type Service } from './service.js';

export interface KafkaService extends Service {
  /** `host:port`, as `KAFKA_BROKERS` takes it. */
  readonly brokers: string;
}

const START_TIMEOUT_MS = 120_000;

function settings(port: number, controllerPort: number, listener = `127.0.0.1:${port}`): [string, string | number][] {
  return Object.entries({
    'node.id': 1,
    'process.roles': 'broker,controller',
    listeners: `PLAINTEXT://${listener},CONTROLLER://127.0.0.1:${controllerPort}`,
    'advertised.listeners': `PLAINTEXT://127.0.0.1:${port}`,
    'controller.listener.names': 'CONTROLLER',
    'controller.quorum.voters': `1@127.0.0.1:${controllerPort}`,
    'offsets.topic.replication.factor': 1,
    'offsets.topic.num.partitions': 1,
    'transaction.state.log.replication.factor': 1,
    'transaction.state.log.min.isr': 1,
    'transaction.state.log.num.partitions': 1,
    'group.initial.rebalance.delay.ms': 0,
    'group.min.session.timeout.ms': 1000,
  });
}

async function startInDocker(port: number): Promise<KafkaService> {
  const brokers = `127.0.0.1:${port}`;
  const environment = settings(port, port + 1, `:${port}`).map(([name, value]) => [
    `KAFKA_${name.toUpperCase().replaceAll('.', '_')}`,
    String(value),
  ]);
  const probe = new KafkaGateway({
    brokers: [brokers],
    clientId: 'probe',
    groupId: 'probe',
    topicPrefix: 'probe',
    logger: silentLogger,
  });
  const service = await new LoopbackContainer(`apache/kafka:${KAFKA_VERSION}`, port, port)
    .withEnvironment(Object.fromEntries(environment))
    .withStartupTimeout(START_TIMEOUT_MS)
    .startService(() => eventually(() => probe.ensureTopics(), START_TIMEOUT_MS));
  return { brokers, ...service };
}

/** Resolves, once the broker serves, with a function that stops it. */
async function launch(java: string[], configFile: string): Promise<(signal: NodeJS.Signals) => Promise<void>> {
  const broker = spawn('java', [...java, 'kafka.Kafka', configFile], { stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(broker, 'exit');
  const kill = () => broker.kill('SIGKILL');
  process.once('exit', kill);
  void exited.finally(() => process.off('exit', kill));
  const giveUp = setTimeout(kill, START_TIMEOUT_MS);
  let log = '';
  await new Promise<void>((resolve, reject) => {
    broker.stderr.on('data', (chunk) => {
      log += chunk;
      if (log.includes('Kafka Server started')) resolve();
      log = log.slice(-4_000);
    });
    exited.then(() => reject(new Error(`The Kafka broker did not start:\n${log}`)), reject);
  }).finally(() => clearTimeout(giveUp));
  return async (signal) => {
    broker.kill(signal);
    await exited;
  };
}

/** `overrides` are broker settings, and `formatArguments` go to the storage tool. */
export async function startFromJars(
  port: number,
  overrides: Record<string, string> = {},
  formatArguments: string[] = [],
): Promise<KafkaService> {
  const java = await kafkaJavaArguments();
  const folder = await mkdtemp(join(tmpdir(), 'termledger-kafka-'));
  const configFile = join(folder, 'server.properties');
  const usual = Object.fromEntries(settings(port, await freePort()));
  const config = Object.entries({ ...usual, 'log.dirs': join(folder, 'data'), ...overrides });
  await writeFile(configFile, config.map((pair) => pair.join('=')).join('\n'));
  const format = ['format', `--cluster-id=${randomBytes(16).toString('base64url')}`, `--config=${configFile}`];
  await promisify(execFile)('java', [...java, 'kafka.tools.StorageTool', ...format, ...formatArguments]);
  let halt = await launch(java, configFile);
  return {
    brokers: `127.0.0.1:${port}`,
    async restart(whileDown) {
      await halt('SIGTERM');
      try {
        await whileDown?.();
      } finally {
        halt = await launch(java, configFile);
      }
    },
    async stop() {
      await halt('SIGKILL');
      await rm(folder, { recursive: true, force: true });
    },
  };
}

export async function startKafka({ port }: { port?: number } = {}): Promise<KafkaService> {
  const free = await freePort(port);
  if (port && free !== port) throw new Error(`Cannot start Kafka: port ${port} of 127.0.0.1 is in use.`);
  return (await dockerAnswers()) ? startInDocker(free) : startFromJars(free);
}
