// This file has an injector for each kind of fault. An injector resolves only once its fault has hit something, so
// every fault that a run counts took effect.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { shuffled } from '../scenarios/scenario.js';
import { BROKER_IDS } from '../support/kafka-cluster.js';
import { ambush, type Phase } from './ambush.js';
import { checkIntake } from './checks.js';
import { PARTITIONS, TOPICS } from './cluster.js';
import { until } from './patience.js';
import type { Bait, Proxy } from './proxy.js';
import type { Scene } from './run.js';

const OUTAGE_MS = 1_000;
/** A request to a broker begins with its length, in four bytes, and its kind, in two. */
const PRODUCE = { at: 4, kind: Buffer.of(0, 0) };

export interface Fault {
  readonly kind: string;
  /** How many of every 200 faults are of this kind. Restarts take longest, so they are the rarest. */
  readonly share: number;
  /** `turn` counts the earlier faults of this kind. */
  readonly inject: (scene: Scene, turn: number) => Promise<unknown>;
}

type Role = 'api' | 'worker';
const withRole = ({ cluster }: Scene, role: Role) => cluster.members.filter((member) => member.role === role);

/** Kills a process in a phase. Its replacement is not awaited, so the next fault may find a process missing. */
const kill = (role: Role, phase: Phase) => (scene: Scene) =>
  ambush(scene, withRole(scene, role), phase, async ({ member }) => {
    await member.stop('SIGKILL');
    member.start();
  });

const endSession = (role: Role, phase: Phase) => (scene: Scene) =>
  ambush(scene, withRole(scene, role), phase, ({ pid }, gate) => gate.query('SELECT pg_terminate_backend($1)', [pid]));

/** A process that finds no database when it starts exits, as it should, so these faults let it start first. */
const onceStarted = (inject: Fault['inject']) => async (scene: Scene, turn: number) => {
  await scene.cluster.listening();
  await inject(scene, turn);
};

const endIdleSessions = ({ cluster, signal }: Scene) =>
  until('an idle session', signal, async () => {
    const ended = await cluster.sql(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity
      WHERE state = 'idle' AND application_name ~ '^(api|worker)'`);
    return ended.length > 0;
  });

const cut = (proxy: 'databaseProxy' | 'brokerProxy') => (scene: Scene) =>
  until('a connection to cut', scene.signal, async () => scene.cluster[proxy].cut() > 0);

async function loseAnswer({ signal }: Scene, proxy: Proxy, isBait: Bait) {
  let isLost = false;
  void proxy.loseAnswer(isBait).then(() => (isLost = true));
  await until('a request whose answer to lose', signal, async () => isLost);
}

/**
 * Drops the answer to a COMMIT, so the writer cannot know that it has committed. It picks the first COMMIT that follows
 * a COPY on the same connection.
 */
function loseCommit(scene: Scene) {
  const writers = new WeakSet<object>();
  return loseAnswer(scene, scene.cluster.databaseProxy, (request, connection) => {
    if (request.includes('COPY ')) writers.add(connection);
    return writers.has(connection) && request.includes('COMMIT\0');
  });
}

const isPublishing = (request: Buffer) =>
  request.indexOf(PRODUCE.kind, PRODUCE.at) === PRODUCE.at && request.includes(TOPICS.ledger);

/** Drops the broker's acknowledgement, so the publisher cannot know that its entries arrived. */
const loseReceipt = (scene: Scene) => loseAnswer(scene, scene.cluster.brokerProxy, isPublishing);

// Reading the topic again would hide the loss of an event, so a rewind first checks that none was lost.
async function rewindSome(scene: Scene) {
  await checkIntake(scene);
  await scene.group.visit({ rewind: true });
}

async function rewindAll(scene: Scene) {
  const { workers } = scene.cluster;
  await checkIntake(scene);
  assert.deepEqual(await Promise.all(workers.map((worker) => worker.stop('SIGTERM'))), [0, 0], 'exits on SIGTERM');
  await scene.group.rewindAll();
  for (const worker of workers) worker.start();
}

async function restartDatabase(scene: Scene) {
  await scene.cluster.postgres.restart(() => sleep(OUTAGE_MS));
}

const failOver = (oldPrimary: 'crashed' | 'read-only') => (scene: Scene) => scene.cluster.postgres.failover(oldPrimary);

/**
 * Holds a close in mid-write while a third of the partitions get a new leader. The others keep theirs, so the brokers
 * accept one part of the next send and fail another.
 */
const moveLeaders = (scene: Scene, turn: number) =>
  ambush(scene, withRole(scene, 'api'), 'settling', async () => {
    const { length } = BROKER_IDS;
    const choose = ({ partition, leader }) => (partition % length === turn % length ? (leader % length) + 1 : leader);
    const moved = [TOPICS.events, TOPICS.ledger].map((topic) => scene.cluster.kafka.moveLeaders(topic, choose));
    assert(!(await Promise.all(moved)).includes(0), 'leaders of both topics move');
  });

/** The workers must go on with the two brokers that are left. */
async function killBroker({ cluster: { kafka }, group }: Scene, turn: number) {
  const { leader } = (await kafka.partitions(TOPICS.ledger))[turn % PARTITIONS];
  await kafka.kill(leader);
  await group.caughtUp();
  await kafka.start(leader);
  await kafka.untilHealthy();
}

async function restartInTurn({ cluster: { kafka }, group }: Scene) {
  await kafka.rollingRestart();
  await group.caughtUp();
}

async function restartAllBrokers({ cluster: { kafka }, group }: Scene) {
  await Promise.all(BROKER_IDS.map(kafka.shutDown));
  await Promise.all(BROKER_IDS.map(kafka.start));
  await kafka.untilHealthy();
  await group.caughtUp();
}

const abortTransactions = ({ transactions }: Scene, turn: number) => transactions.overlap(turn % PARTITIONS);

export const FAULTS: readonly Fault[] = [
  { kind: 'SIGKILL of a worker in intake', share: 5, inject: kill('worker', 'intake') },
  { kind: 'SIGKILL of a worker in settling', share: 3, inject: kill('worker', 'settling') },
  { kind: 'SIGKILL of a worker in publishing', share: 3, inject: kill('worker', 'publishing') },
  { kind: 'SIGKILL of the API in intake', share: 2, inject: kill('api', 'intake') },
  { kind: 'SIGKILL of the API in settling', share: 2, inject: kill('api', 'settling') },
  { kind: 'database restarted', share: 2, inject: onceStarted(restartDatabase) },
  { kind: 'database failover, the old primary crashed', share: 2, inject: onceStarted(failOver('crashed')) },
  { kind: 'database failover, the old primary read-only', share: 2, inject: onceStarted(failOver('read-only')) },
  { kind: 'SIGKILL of a broker', share: 2, inject: killBroker },
  { kind: 'rolling restart of the brokers', share: 1, inject: restartInTurn },
  { kind: 'all brokers restarted at once', share: 1, inject: restartAllBrokers },
  { kind: 'leaders moved during a close', share: 8, inject: moveLeaders },
  { kind: 'transactions that overlap and abort', share: 12, inject: abortTransactions },
  { kind: "a worker's session ended in intake", share: 22, inject: endSession('worker', 'intake') },
  { kind: "a worker's session ended in settling", share: 18, inject: endSession('worker', 'settling') },
  { kind: "a worker's session ended in publishing", share: 16, inject: endSession('worker', 'publishing') },
  { kind: "the API's session ended in intake", share: 20, inject: endSession('api', 'intake') },
  { kind: "the API's session ended in settling", share: 6, inject: endSession('api', 'settling') },
  { kind: 'idle sessions ended', share: 14, inject: onceStarted(endIdleSessions) },
  { kind: 'database connections reset', share: 14, inject: onceStarted(cut('databaseProxy')) },
  { kind: 'answer to a COMMIT lost', share: 20, inject: onceStarted(loseCommit) },
  { kind: 'broker connections reset', share: 5, inject: cut('brokerProxy') },
  { kind: "broker's receipt for entries lost", share: 8, inject: loseReceipt },
  { kind: 'rebalance', share: 8, inject: ({ group }) => group.visit({ rewind: false }) },
  { kind: 'some offsets rewound to zero, live', share: 3, inject: rewindSome },
  { kind: 'SIGTERM, and all offsets rewound to zero', share: 1, inject: onceStarted(rewindAll) },
];

/** Plans `count` faults in a seeded order: every kind once if there is room, and the rest according to their shares. */
export function schedule(seed: number, count: number, kinds = FAULTS): Fault[] {
  const further = kinds.flatMap((fault) => Array<Fault>(fault.share - 1).fill(fault));
  const faults: Fault[] = [];
  while (faults.length < count) faults.push(...shuffled(kinds, seed), ...shuffled(further, seed));
  return shuffled(faults.slice(0, count), seed);
}
