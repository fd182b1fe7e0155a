// Each kind of fault. An injector resolves only once its fault has hit something, so the counts are of hits.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { shuffled } from '../scenarios/scenario.js';
import { ambush, type Phase } from './ambush.js';
import { checkIntake } from './checks.js';
import { until } from './patience.js';
import type { Bait, Proxy } from './proxy.js';
import type { Scene } from './run.js';

const OUTAGE_MS = 1_000;

export interface Fault {
  readonly kind: string;
  /** How many of each 200 faults. Those that restart a process or a server take longest, and are rarest. */
  readonly share: number;
  readonly inject: (scene: Scene) => Promise<unknown>;
}

type Role = 'api' | 'worker';
const withRole = ({ cluster }: Scene, role: Role) => cluster.members.filter((member) => member.role === role);

/** Does not wait for the successor, so the next fault may find the cluster short of a process. */
const kill = (role: Role, phase: Phase) => (scene: Scene) =>
  ambush(scene, withRole(scene, role), phase, async ({ member }) => {
    await member.stop('SIGKILL');
    member.start();
  });

const endSession = (role: Role, phase: Phase) => (scene: Scene) =>
  ambush(scene, withRole(scene, role), phase, ({ pid }, gate) => gate.query('SELECT pg_terminate_backend($1)', [pid]));

/** A process that finds no database when it starts exits, as it should, so these faults let it start first. */
const onceStarted = (inject: Fault['inject']) => async (scene: Scene) => {
  await scene.cluster.listening();
  await inject(scene);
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

/** The writer cannot know that it has committed. The bait is the first COMMIT after a COPY on the same connection. */
function loseCommit(scene: Scene) {
  const writers = new WeakSet<object>();
  return loseAnswer(scene, scene.cluster.databaseProxy, (request, connection) => {
    if (request.includes('COPY ')) writers.add(connection);
    return writers.has(connection) && request.includes('COMMIT\0');
  });
}

/** The broker has the entries, and the publisher cannot know. Only a produce request holds this header. */
const loseReceipt = (scene: Scene) =>
  loseAnswer(scene, scene.cluster.brokerProxy, (request) => request.includes('ce_specversion'));

// Reading the topic again would bring back an event that was lost, so a rewind first checks that none was.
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

async function restartBroker(scene: Scene) {
  await scene.cluster.broker.restart();
  await scene.group.caughtUp();
}

export const FAULTS: readonly Fault[] = [
  { kind: 'SIGKILL of a worker in intake', share: 5, inject: kill('worker', 'intake') },
  { kind: 'SIGKILL of a worker in settling', share: 3, inject: kill('worker', 'settling') },
  { kind: 'SIGKILL of a worker in publishing', share: 3, inject: kill('worker', 'publishing') },
  { kind: 'SIGKILL of the API in intake', share: 2, inject: kill('api', 'intake') },
  { kind: 'SIGKILL of the API in settling', share: 2, inject: kill('api', 'settling') },
  { kind: 'database restarted', share: 2, inject: onceStarted(restartDatabase) },
  { kind: 'broker restarted', share: 2, inject: restartBroker },
  { kind: "a worker's session ended in intake", share: 28, inject: endSession('worker', 'intake') },
  { kind: "a worker's session ended in settling", share: 22, inject: endSession('worker', 'settling') },
  { kind: "a worker's session ended in publishing", share: 16, inject: endSession('worker', 'publishing') },
  { kind: "the API's session ended in intake", share: 26, inject: endSession('api', 'intake') },
  { kind: "the API's session ended in settling", share: 6, inject: endSession('api', 'settling') },
  { kind: 'idle sessions ended', share: 20, inject: onceStarted(endIdleSessions) },
  { kind: 'database connections reset', share: 16, inject: onceStarted(cut('databaseProxy')) },
  { kind: 'answer to a COMMIT lost', share: 22, inject: onceStarted(loseCommit) },
  { kind: 'broker connections reset', share: 5, inject: cut('brokerProxy') },
  { kind: "broker's receipt for entries lost", share: 8, inject: loseReceipt },
  { kind: 'rebalance', share: 8, inject: ({ group }) => group.visit({ rewind: false }) },
  { kind: 'some offsets rewound to zero, live', share: 3, inject: rewindSome },
  { kind: 'SIGTERM, and all offsets rewound to zero', share: 1, inject: onceStarted(rewindAll) },
];

/** Every kind once, if `count` allows, and the rest by their shares, in an order that the seed decides. */
export function schedule(seed: number, count: number): Fault[] {
  const further = FAULTS.flatMap((fault) => Array<Fault>(fault.share - 1).fill(fault));
  const faults: Fault[] = [];
  while (faults.length < count) faults.push(...shuffled(FAULTS, seed), ...shuffled(further, seed));
  return shuffled(faults.slice(0, count), seed);
}
