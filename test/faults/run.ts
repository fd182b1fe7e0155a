import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { checkAll, checkReady } from './checks.js';
import { startCluster, type Cluster } from './cluster.js';
import { Flow } from './flow.js';
import { Group } from './group.js';
import { schedule } from './injectors.js';

/** Lets some work through between two faults. */
const PAUSE_MS = 200;

export interface Scene {
  readonly cluster: Cluster;
  readonly flow: Flow;
  readonly group: Group;
  /** Fires when the run has failed or is over. */
  readonly signal: AbortSignal;
}

export interface RunOptions {
  readonly seed: number;
  readonly faults: number;
  /** A folder that holds the built product. */
  readonly product: string;
  readonly onFault?: (kind: string, number: number) => void;
  /** Abort it to end the run early. */
  readonly run?: AbortController;
}

async function play(scene: Scene, { seed, faults, onFault }: RunOptions) {
  const { flow, signal } = scene;
  await checkReady(scene);
  flow.start(seed);
  const injected = new Map<string, number>();
  for (const [at, { kind, inject }] of schedule(seed, faults).entries()) {
    await sleep(PAUSE_MS, undefined, { signal });
    await inject(scene);
    injected.set(kind, (injected.get(kind) ?? 0) + 1);
    onFault?.(kind, at + 1);
  }
  await flow.stop();
  signal.throwIfAborted();
  return { injected, events: flow.acknowledged.size, sent: flow.counts, ...(await checkAll(scene)) };
}

/** Rejects if a process exits by itself, a client is refused, an event is lost before a rewind, or all work stalls. */
export async function runFaults(options: RunOptions) {
  const { run = new AbortController() } = options;
  const { signal } = run;
  const aborted = once(signal, 'abort');
  const cluster = await startCluster(options.product, (crash) => run.abort(crash));
  const flow = new Flow(cluster, run);
  try {
    const scene = { cluster, flow, group: new Group(cluster, signal), signal };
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
