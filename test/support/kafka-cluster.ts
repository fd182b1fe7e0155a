// This file runs three Kafka brokers and a controller on loopback. Topics have three replicas, and a write needs two.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs from 'kafkajs';
import { freePort } from '../../libs/postgres-embedded/src/index.js';
import { eventually } from './eventually.js';
import { kcat } from './kcat.js';
import { formatNode, newClusterId, START_TIMEOUT_MS } from './kafka-node.js';

export const BROKER_IDS = [1, 2, 3];
const CONTROLLER_ID = 9;
const NO_LEADER = -1;
/** Each poll starts a process, so polling faster would take the processor from the brokers that it waits for. */
const LOOK_AGAIN_MS = 200;
const SMALL_HEAP = ['-Xms64m', '-Xmx384m'];

const SETTINGS = {
  'controller.listener.names': 'CONTROLLER',
  'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT',
  'auto.create.topics.enable': 'false',
  'default.replication.factor': 3,
  'min.insync.replicas': 2,
  'offsets.topic.num.partitions': 1,
  'transaction.state.log.num.partitions': 1,
  'group.initial.rebalance.delay.ms': 0,
  'group.min.session.timeout.ms': 1000,
  // With these settings the controller notices a dead broker in 4 seconds, not 9.
  'broker.heartbeat.interval.ms': 500,
  'broker.session.timeout.ms': 4000,
  'replica.fetch.backoff.ms': 100,
  // kafkajs cannot ask for an election, so the controller gives each partition to its first replica every second.
  'leader.imbalance.check.interval.seconds': 1,
  // The default would take 128 MB of each heap.
  'log.cleaner.dedupe.buffer.size': 4 * 1024 * 1024,
};

export interface Partition {
  readonly topic: string;
  readonly partition: number;
  /** A broker's id, or -1 for an offline partition. */
  readonly leader: number;
  readonly replicas: number[];
  readonly inSync: number[];
}

export type KafkaCluster = Awaited<ReturnType<typeof startKafkaCluster>>;

async function distinctPorts(count: number): Promise<number[]> {
  const ports = new Set<number>();
  while (ports.size < count) ports.add(await freePort());
  return [...ports];
}

/**
 * The partitions as one broker knows them. kcat is used, because kafkajs fails on an answer with an offline partition.
 */
async function partitionsKnownTo(address: string): Promise<Partition[]> {
  const { topics } = JSON.parse(String(await kcat(['-L', '-J'], '', address)));
  return topics.flatMap(({ topic, partitions }) =>
    partitions.map(({ partition, leader, replicas, isrs }) => ({
      topic,
      partition,
      leader,
      replicas: replicas.map(({ id }) => id),
      inSync: isrs.map(({ id }) => id),
    })),
  );
}

/** `overrides` are settings of every server. */
export async function startKafkaCluster(overrides: Record<string, string | number> = {}) {
  const [controllerPort, ...ports] = await distinctPorts(BROKER_IDS.length + 1);
  const addressOf = (id: number) => `127.0.0.1:${ports[id - 1]}`;
  const common = { ...SETTINGS, 'controller.quorum.voters': `${CONTROLLER_ID}@127.0.0.1:${controllerPort}` };
  const options = { clusterId: newClusterId(), javaOptions: SMALL_HEAP };
  const format = (id: number, role: string, listeners: string) =>
    formatNode({ ...common, 'node.id': id, 'process.roles': role, listeners, ...overrides }, options);
  const nodes = await Promise.all([
    ...BROKER_IDS.map((id) => format(id, 'broker', `PLAINTEXT://${addressOf(id)}`)),
    format(CONTROLLER_ID, 'controller', `CONTROLLER://127.0.0.1:${controllerPort}`),
  ]);
  const stop = async () => void (await Promise.all(nodes.map((node) => node.remove())));
  await Promise.all(nodes.map((node) => node.start())).catch(async (error) => {
    await stop();
    throw error;
  });

  const answering = new Set(BROKER_IDS);
  const addresses = () => [...answering].map(addressOf);

  /** Resolves once `isSettled` holds for every partition, in the view of every broker that answers. */
  const untilEvery = (what: string, isSettled: (partition: Partition) => boolean) =>
    eventually(async () => {
      for (const address of addresses()) {
        const unsettled = (await partitionsKnownTo(address)).filter((partition) => !isSettled(partition));
        if (unsettled.length > 0) await sleep(LOOK_AGAIN_MS);
        assert(unsettled.length === 0, `Waited for ${what}: ${JSON.stringify(unsettled)}`);
      }
    }, START_TIMEOUT_MS);

  /** A topic's partitions, in order of their numbers. It waits for a topic that has only just been created. */
  const partitions = (topic: string) =>
    eventually(async () => {
      const found = (await partitionsKnownTo(addresses()[0])).filter((one) => one.topic === topic);
      assert(found.length > 0, `The cluster has no topic ${topic}`);
      return found.sort((one, other) => one.partition - other.partition);
    });

  async function reassign(topic: string, partitionAssignment: { partition: number; replicas: number[] }[]) {
    const admin = new kafkajs.Kafka({ brokers: addresses(), logLevel: kafkajs.logLevel.NOTHING }).admin();
    try {
      await admin.connect();
      await admin.alterPartitionReassignments({ topics: [{ topic, partitionAssignment }] });
    } finally {
      await admin.disconnect();
    }
  }

  /** Resolves when every partition has all its replicas in sync, and is led by the first of them. */
  const untilHealthy = () =>
    untilEvery(
      'replicas to catch up',
      ({ leader, replicas, inSync }) => leader === replicas[0] && inSync.length === replicas.length,
    );

  /**
   * Stops a broker, and resolves once the others lead its partitions. A partition with no other replica goes offline.
   */
  async function halt(id: number, signal: 'SIGTERM' | 'SIGKILL') {
    answering.delete(id);
    await nodes[id - 1].halt(signal);
    await untilEvery(`broker ${id} to be missed`, ({ leader }) => leader !== id);
  }

  async function start(id: number) {
    await nodes[id - 1].start();
    answering.add(id);
  }

  return {
    /** The brokers' addresses, in the form that `KAFKA_BROKERS` takes. */
    brokers: BROKER_IDS.map(addressOf).join(','),
    ports,
    partitions,
    untilHealthy,
    /**
     * Hands each partition of a topic to the broker that `choose` names, by default its next replica.
     * Resolves, once every broker knows, with the number of partitions that changed hands.
     */
    async moveLeaders(
      topic: string,
      choose = ({ leader, replicas }: Partition) => replicas[(replicas.indexOf(leader) + 1) % replicas.length],
    ): Promise<number> {
      const before = await partitions(topic);
      const leaders = before.map((partition) => choose(partition));
      assert(!leaders.includes(NO_LEADER), `A partition of ${topic} is offline`);
      const assignment = before.map(({ partition, replicas }) => ({
        partition,
        replicas: [leaders[partition], ...replicas.filter((id) => id !== leaders[partition])],
      }));
      await eventually(() => reassign(topic, assignment));
      await untilEvery('leaders to move', (one) => one.topic !== topic || one.leader === leaders[one.partition]);
      return before.filter(({ partition, leader }) => leader !== leaders[partition]).length;
    },
    kill: (id: number) => halt(id, 'SIGKILL'),
    /** The broker hands its partitions over before it ends. */
    shutDown: (id: number) => halt(id, 'SIGTERM'),
    /** Starts a broker that was killed or shut down. `untilHealthy` waits for it to catch up. */
    start,
    /** Shuts down and starts each broker in turn, and lets it catch up before the next. */
    async rollingRestart() {
      for (const id of BROKER_IDS) {
        await halt(id, 'SIGTERM');
        await start(id);
        await untilHealthy();
      }
    },
    freeze(ids = BROKER_IDS) {
      for (const id of ids) {
        answering.delete(id);
        nodes[id - 1].freeze();
      }
    },
    thaw(ids = BROKER_IDS) {
      for (const id of ids) {
        nodes[id - 1].thaw();
        answering.add(id);
      }
    },
    stop,
  };
}
