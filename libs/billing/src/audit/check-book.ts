/** Checks the chains and recomputes the ledgers of a database on several threads, which all see it at one moment. */
import { availableParallelism } from 'node:os';
import { Audit, GroupCheck, type Checking, type GroupVerdict, type Verdict } from '#audit';
import { GENERAL_GROUP, groupsOf, readBundleHeader, type AccountGroup, type Session } from '#store';
import type { BillingOptions } from '../shared/options.js';
import type { SliceThreadData } from './slice-thread.js';
import { checkSlice, rowsOf, slicesOf, type Slice } from './slices.js';

/** A thread takes about as long to start as this many rows take to check. */
const ROWS_PER_THREAD = 100_000;
/** Small slices let the threads end together. */
const SLICES_PER_THREAD = 16;

export interface BookChecking extends Omit<Checking, 'where'> {
  /** Without it, one for each core, or fewer in a small book. */
  readonly threads?: number;
  /** How many cores are left to other work when `threads` is not given. */
  readonly spareCores?: number;
}

type CheckSlice = (slice: Slice) => Promise<GroupVerdict>;

/** Hands out the slices, the largest first, and keeps what was found in each. */
class SliceQueue {
  readonly verdicts = new Map<Slice, GroupVerdict>();
  private readonly waiting: Slice[];
  private accountsDone = 0;

  constructor(
    slices: readonly Slice[],
    private readonly onProgress: (accounts: number) => void,
  ) {
    this.waiting = slices.toSorted((a, b) => a.rows - b.rows);
  }

  /** Checks slices until none is waiting. One that fails goes back into the queue. */
  async drain(check: CheckSlice): Promise<void> {
    for (let slice = this.waiting.pop(); slice; slice = this.waiting.pop()) {
      try {
        this.verdicts.set(slice, await check(slice));
      } catch (error) {
        this.waiting.push(slice);
        throw error;
      }
      this.onProgress((this.accountsDone += slice.expected.size));
    }
  }
}

/** A helper may fail where this thread does not, as when the database has no connection to spare. */
async function drainWithHelp(
  queue: SliceQueue,
  checkHere: CheckSlice,
  { helpers, workerData, logger }: { helpers: number; workerData: SliceThreadData } & Pick<BillingOptions, 'logger'>,
): Promise<void> {
  const { Piscina } = await import('piscina');
  const filename = new URL('slice-thread.js', import.meta.url).href;
  let isOver = false;
  const onFailure = (error: unknown): void => {
    if (!isOver) logger.warn({ err: error }, 'a thread could not help to verify, so the others take its share');
  };
  // Each helper has a pool of its own, so that a thread whose check failed midway is never given another slice.
  const pools = Array.from({ length: helpers }, () =>
    new Piscina<Slice, GroupVerdict>({ minThreads: 0, maxThreads: 1, idleTimeout: Infinity, workerData }).on(
      'error',
      onFailure,
    ),
  );
  try {
    await Promise.all([
      queue.drain(checkHere),
      ...pools.map((pool) => queue.drain((slice) => pool.run(slice, { filename })).catch(onFailure)),
    ]);
  } finally {
    isOver = true;
    await Promise.all(pools.map((pool) => pool.destroy()));
  }
}

/** Call this in a consistent read. */
export async function checkBook(
  session: Session,
  accounts: readonly string[] | undefined,
  checking: BookChecking,
  { databaseUrl, signingKey, logger }: BillingOptions,
): Promise<Verdict> {
  const header = await readBundleHeader(session, { accounts, signingKey });
  const audit = new Audit(header, { ...checking, where: 'the database' });
  const rows = header.digest.accounts.reduce((sum, heads) => sum + rowsOf(heads), 0);
  const cores = availableParallelism() - (checking.spareCores ?? 0);
  const threads = Math.max(checking.threads ?? Math.min(cores, Math.floor(rows / ROWS_PER_THREAD)), 1);
  const mostRows = threads === 1 ? Infinity : rows / threads / SLICES_PER_THREAD;
  const cut = (group: AccountGroup): Slice[] =>
    slicesOf(
      group,
      group.ids.flatMap((id) => audit.take(id) ?? []),
      mostRows,
    );
  const [general] = cut(GENERAL_GROUP) as [Slice];
  const groups = groupsOf(header).map(cut);

  const check = new GroupCheck();
  const checkHere: CheckSlice = (slice) => checkSlice(session, check, slice);
  audit.addGroup([await checkHere(general)]);
  const slices = groups.flat();
  const queue = new SliceQueue(slices, (done) => checking.onProgress?.(done, audit.verdict.accounts));
  const helpers = Math.min(threads, slices.length) - 1;
  if (helpers > 0) {
    const workerData = { databaseUrl, view: await session.shareView(), general };
    await drainWithHelp(queue, checkHere, { helpers, workerData, logger });
  }
  await queue.drain(checkHere);
  for (const parts of groups) audit.addGroup(parts.flatMap((slice) => queue.verdicts.get(slice) ?? []));
  return audit.finish();
}
