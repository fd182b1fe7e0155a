import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { checkAll, checkReady } from './checks.js';
import { startCluster, type Cluster } from './cluster.js';
import { Flow } from './flow.js';
import { Group } from './group.js';
import { Holds } from './holds.js';
import { schedule, type Fault } from './injectors.js';
import { Transactions } from './transactions.js';

/** This pause lets some work through between two faults. */
const PAUSE_MS = 200;

export interface Scene {
  readonly cluster: Cluster;
  readonly flow: Flow;
  readonly group: Group;
  readonly holds: Holds;
  readonly transactions: Transactions;
  /** Fires when the run has failed or is over. */
  readonly signal: AbortSignal;
}

export interface RunOptions {
  readonly seed: number;
  readonly faults: number;
  /** The kinds of fault to inject. The default is all of them. */
  readonly kinds?: readonly Fault[];
  /** A folder that holds the built product. */
  readonly product: string;
  readonly onFault?: (kind: string, number: number) => void;
  /** Aborting this controller ends the run early. */
  readonly run?: AbortController;
}

async function play(scene: Scene, { seed, faults, kinds, onFault }: RunOptions) {
  const { flow, signal } = scene;
  await checkReady(scene);
  await flow.start();
  await scene.holds.start();
  const injected = new Map<string, number>();
  for (const [at, { kind, inject }] of schedule(seed, faults, kinds).entries()) {
    await sleep(PAUSE_MS, undefined, { signal });
    const turn = injected.get(kind) ?? 0;
    await inject(scene, turn).catch((cause: Error) => {
      throw new Error(`Fault ${at + 1} (${kind}): ${cause.message}`, { cause });
    });
    injected.set(kind, turn + 1);
    onFault?.(kind, at + 1);
  }
  await flow.stop();
  signal.throwIfAborted();
  const { acknowledged, aborted, counts } = flow;
  return {
    injected,
    events: acknowledged.size,
    aborted: aborted.size,
    held: scene.holds.expected.size,
    sent: counts,
    ...(await checkAll(scene)),
  };
}

/**
 * Runs the faults. It throws if a process exits by itself, a client gets an unexpected error, an event is lost before a
 * rewind, or all work stalls.
 */
export async function runFaults(options: RunOptions) {
  const { run = new AbortController() } = options;
  const { signal } = run;
  const aborted = once(signal, 'abort');
  const cluster = await startCluster(options.product, (crash) => run.abort(crash));
  const flow = new Flow(cluster, run, options.seed);
  try {
    const transactions = new Transactions(cluster.java, flow);
    const scene = {
      cluster,
      flow,
      group: new Group(cluster, signal),
      holds: new Holds(cluster, flow),
      transactions,
      signal,
    };
    return await Promise.race([play(scene, options), aborted.then(() => Promise.reject(signal.reason))]);
  } catch (cause) {
    const logs = cluster.members.map((member) => member.log());
    throw new Error([(cause as Error).message, ...logs].join('\n'), { cause });
  } finally {
    run.abort();
    await flow.stop();
    await cluster.stop();
  }
}
