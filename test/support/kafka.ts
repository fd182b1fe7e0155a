import { KafkaGateway } from '../../libs/kafka/src/index.js';
import { freePort } from '../../libs/postgres-embedded/src/index.js';
import { eventually } from './eventually.js';
import { KAFKA_VERSION } from './kafka-jars.js';
import { formatNode, START_TIMEOUT_MS, type KafkaNode } from './kafka-node.js';
import { silentLogger } from './logger.js';
import { dockerAnswers, LoopbackContainer, type Service } from './service.js';

export interface KafkaService extends Service {
  /** `host:port`, as `KAFKA_BROKERS` takes it. */
  readonly brokers: string;
}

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

/** `overrides` are broker settings, and `formatArguments` go to the storage tool. */
export async function startFromJars(
  port: number,
  overrides: Record<string, string> = {},
  formatArguments: string[] = [],
): Promise<KafkaService & Pick<KafkaNode, 'freeze' | 'thaw'>> {
  const usual = Object.fromEntries(settings(port, await freePort()));
  const node = await formatNode({ ...usual, ...overrides }, { formatArguments });
  await node.start();
  return {
    brokers: `127.0.0.1:${port}`,
    freeze: node.freeze,
    thaw: node.thaw,
    async restart(whileDown) {
      await node.halt('SIGTERM');
      try {
        await whileDown?.();
      } finally {
        await node.start();
      }
    },
    stop: node.remove,
  };
}

export async function startKafka({ port }: { port?: number } = {}): Promise<KafkaService> {
  const free = await freePort(port);
  if (port && free !== port) throw new Error(`Cannot start Kafka: port ${port} of 127.0.0.1 is in use.`);
  return (await dockerAnswers()) ? startInDocker(free) : startFromJars(free);
}
