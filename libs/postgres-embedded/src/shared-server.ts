import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import lockfile from 'proper-lockfile';
import { Cluster } from './cluster.js';
import { liveProcess, readIfPresent } from './processes.js';

export interface EmbeddedPostgres {
  readonly url: string;
  /** False if the server was already running. */
  readonly started: boolean;
  /**
   * Releases this process's use of the server, and stops the server if no other user is left. Calling it again is safe.
   */
  stop(): Promise<void>;
}

async function exclusively<Result>(home: string, work: () => Promise<Result>): Promise<Result> {
  const release = await lockfile.lock(home, {
    lockfilePath: join(home, 'lock'),
    retries: { retries: 3_000, factor: 1, minTimeout: 50 },
  });
  try {
    return await work();
  } finally {
    await release();
  }
}

/**
 * Counts the users of the server. Each has a file whose name begins with its pid and whose content is its start time.
 * The files of dead processes are removed.
 */
async function countLiveUsers(usersFolder: string): Promise<number> {
  let count = 0;
  for (const name of await readdir(usersFolder)) {
    const file = join(usersFolder, name);
    const user = liveProcess(Number.parseInt(name));
    if (user && user.startTime === readIfPresent(file)) count++;
    else await rm(file, { force: true });
  }
  return count;
}

/** Starts a real PostgreSQL under `dataDir`, or joins the one that already runs there. */
export async function startEmbeddedPostgres({ dataDir }: { dataDir: string }): Promise<EmbeddedPostgres> {
  const home = resolve(dataDir, 'postgres');
  const usersFolder = join(home, 'users');
  const userFile = join(usersFolder, `${process.pid}-${randomUUID()}`);
  const cluster = new Cluster(home);
  await mkdir(usersFolder, { recursive: true, mode: 0o700 });

  const leave = async (): Promise<void> => {
    await rm(userFile, { force: true });
    if ((await countLiveUsers(usersFolder)) === 0) await cluster.stop();
  };
  let leaving: Promise<void> | undefined;

  return exclusively(home, async () => {
    const runningPort = await cluster.runningPort();
    const url = cluster.url(runningPort ?? (await cluster.start()));
    await writeFile(userFile, liveProcess(process.pid)?.startTime ?? '');
    return { url, started: runningPort === undefined, stop: () => (leaving ??= exclusively(home, leave)) };
  });
}
