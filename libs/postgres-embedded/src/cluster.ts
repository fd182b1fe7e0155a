import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { chown, mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort, LOOPBACK } from './ports.js';
import { liveProcess, pidIsTaken, readIfPresent } from './processes.js';
import { runProgram, unprivilegedOwner, type Owner } from './programs.js';

const USER = 'termledger';
const LOG_FILE = 'server.log';
const PATIENCE_SECONDS = 120;
const POLL_MS = 50;
const START_ATTEMPTS = 3;

/** One PostgreSQL data folder and its server. The caller holds the lock on `home`. */
export class Cluster {
  private readonly folder: string;
  private readonly pidFile: string;
  private readonly passwordFile: string;
  private readonly portFile: string;

  constructor(home: string) {
    this.folder = join(home, 'data');
    this.pidFile = join(this.folder, 'postmaster.pid');
    this.passwordFile = join(home, 'password');
    this.portFile = join(home, 'port');
  }

  url(port: number): string {
    return `postgres://${USER}:${readFileSync(this.passwordFile, 'utf8').trim()}@${LOOPBACK}:${port}/postgres`;
  }

  /** The port of the running server, if there is one. Waits for one that is still starting or stopping. */
  async runningPort(): Promise<number | undefined> {
    for (let waitedMs = 0; waitedMs < PATIENCE_SECONDS * 1000; waitedMs += POLL_MS) {
      const server = this.recordedServer();
      const live = server && liveProcess(server.pid);
      if (!live || (live.name ?? 'postgres') !== 'postgres') return undefined;
      if (server.ready) return server.port;
      await sleep(POLL_MS);
    }
    throw new Error(`The embedded PostgreSQL is not getting ready. See ${join(this.folder, LOG_FILE)}.`);
  }

  /** Starts the server, on its last port if that is free, and returns the port. */
  async start(): Promise<number> {
    if (!existsSync(this.folder)) await this.initialize();
    // PostgreSQL removes a dead server's pid file itself, unless another process now has that pid.
    const stale = this.recordedServer();
    if (stale && pidIsTaken(stale.pid)) await rm(this.pidFile);
    for (let attempt = 1; ; attempt++) {
      const port = await freePort(Number(readIfPresent(this.portFile)) || 0);
      try {
        await this.control('start', `--log=${LOG_FILE}`, `--options=-p ${port}`);
        await writeFile(this.portFile, String(port));
        return port;
      } catch (cause) {
        const log = readIfPresent(join(this.folder, LOG_FILE))?.trim().split('\n').slice(-6).join('\n') ?? '';
        const lostThePort = log.includes('Address already in use') && attempt < START_ATTEMPTS;
        if (!lostThePort) throw new Error(`${(cause as Error).message}\n${log}`, { cause });
      }
    }
  }

  async stop(): Promise<void> {
    if ((await this.runningPort()) !== undefined) await this.control('stop', '--mode=fast');
  }

  private recordedServer(): { pid: number; port: number; ready: boolean } | undefined {
    const [pid, , , port, , , , status] = readIfPresent(this.pidFile)?.split('\n') ?? [];
    return pid ? { pid: Number(pid), port: Number(port), ready: status?.trim() === 'ready' } : undefined;
  }

  private owner(): Owner | undefined {
    if (process.getuid?.() !== 0) return undefined;
    const existing = statSync(this.folder, { throwIfNoEntry: false });
    return existing ? { uid: existing.uid, gid: existing.gid } : unprivilegedOwner();
  }

  private control(...args: string[]): Promise<void> {
    const place = { folder: this.folder, owner: this.owner() };
    return runProgram('pg_ctl', [...args, '--wait', `--timeout=${PATIENCE_SECONDS}`], place);
  }

  /**
   * Creates the data folder under a temporary name, so that an interrupted first start leaves no half-made database.
   */
  private async initialize(): Promise<void> {
    const owner = this.owner();
    const draft = `${this.folder}.${randomBytes(4).toString('hex')}`;
    await mkdir(draft, { mode: 0o700 });
    await writeFile(this.passwordFile, randomBytes(24).toString('hex'), { mode: 0o600, flush: true });
    if (owner) await Promise.all([draft, this.passwordFile].map((path) => chown(path, owner.uid, owner.gid)));
    const password = await open(this.passwordFile);
    try {
      const args = [
        ...['--encoding=UTF8', '--locale=C', '--auth=scram-sha-256', `--username=${USER}`],
        `--pwfile=${owner ? '/dev/stdin' : this.passwordFile}`,
        ...[`--set=listen_addresses=${LOOPBACK}`, '--set=unix_socket_directories=', '--set=timezone=UTC'],
      ];
      await runProgram('initdb', args, { folder: draft, owner, stdin: password.fd });
      await rename(draft, this.folder);
    } finally {
      await password.close();
      await rm(draft, { recursive: true, force: true });
    }
  }
}
