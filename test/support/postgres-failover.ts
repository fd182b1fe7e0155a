// This file runs a primary and a synchronous standby behind one address. The embedded binaries lack pg_basebackup, so
// it copies the data folder itself.
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { appendFile, chown, copyFile, mkdir, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { Cluster } from '../../libs/postgres-embedded/src/cluster.js';
import { runProgram } from '../../libs/postgres-embedded/src/programs.js';
import { queryOnce } from './database.js';
import { eventually } from './eventually.js';
import type { PostgresService } from './postgres.js';

const HOST = '127.0.0.1';
const PATIENCE_MS = 120_000;
const NOT_COPIED = /^(postmaster\.pid|server\.log|pg_internal\.init|backup_label.*)$/;
// A commit waits for the standby, even while a failover is building the next standby, so no commit is ever lost.
const REPLICATION_SETTINGS = `
synchronous_standby_names = '*'
wal_keep_size = '512MB'
wal_retrieve_retry_interval = '100ms'
`;

export interface FailoverPostgres extends PostgresService {
  /** The standby's own address, which changes with each failover. */
  standbyUrl(): string;
  /**
   * Promotes the standby, sends new connections to it, and returns when it has a standby of its own.
   * The old primary crashes, or it stays up `read-only` and keeps its idle connections until the next failover.
   */
  failover(oldPrimary?: 'crashed' | 'read-only'): Promise<void>;
}

/** A file that the running server removes during the copy is not needed: replaying the WAL accounts for it. */
function ignoreVanished(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
  return undefined;
}

async function copyData(from: string, to: string, owner: { uid: number; gid: number }): Promise<void> {
  await mkdir(to, { mode: 0o700 });
  await chown(to, owner.uid, owner.gid);
  // The WAL is not copied, because the standby streams what it needs.
  if (from.endsWith('pg_wal')) return;
  for (const entry of (await readdir(from, { withFileTypes: true }).catch(ignoreVanished)) ?? []) {
    const [source, target] = [from, to].map((folder) => join(folder, entry.name));
    if (entry.isDirectory()) await copyData(source, target, owner);
    else if (!NOT_COPIED.test(entry.name)) {
      await copyFile(source, target)
        .then(() => chown(target, owner.uid, owner.gid))
        .catch(ignoreVanished);
    }
  }
}

async function untilTrue(url: string, condition: string): Promise<void> {
  await eventually(async () => {
    const [{ holds }] = await queryOnce(url, `SELECT ${condition} AS holds`);
    if (!holds) throw new Error(`PostgreSQL did not get to: ${condition}`);
  }, PATIENCE_MS);
}

class Server {
  private readonly cluster: Cluster;
  readonly data: string;
  port = 0;

  private constructor(private readonly home: string) {
    this.cluster = new Cluster(home);
    this.data = join(home, 'data');
  }

  static async under(root: string): Promise<Server> {
    return new Server(await mkdtemp(join(root, 'server-')));
  }

  url(port = this.port): string {
    return this.cluster.url(port);
  }

  async start(): Promise<void> {
    this.port = await this.cluster.start();
  }

  stop(): Promise<void> {
    return this.cluster.stop();
  }

  async destroy(): Promise<void> {
    if ((await this.cluster.runningPort()) !== undefined) {
      const { uid, gid } = statSync(this.data);
      const owner = process.getuid?.() === 0 ? { uid, gid } : undefined;
      await runProgram('pg_ctl', ['stop', '--mode=immediate', '--wait'], { folder: this.data, owner });
    }
    await rm(this.home, { recursive: true, force: true });
  }

  async copyFrom(primary: Server): Promise<void> {
    const owner = statSync(primary.data);
    const client = new pg.Client(primary.url());
    await client.connect();
    try {
      await client.query(`SELECT pg_backup_start('standby', fast => true)`);
      await copyData(primary.data, this.data, owner);
      const { rows } = await client.query('SELECT labelfile FROM pg_backup_stop(wait_for_archive => false)');
      for (const [name, text] of Object.entries({ backup_label: rows[0].labelfile, 'standby.signal': '' })) {
        await writeFile(join(this.data, name), text, { mode: 0o600 });
        await chown(join(this.data, name), owner.uid, owner.gid);
      }
    } finally {
      await client.end();
    }
    await copyFile(join(primary.home, 'password'), join(this.home, 'password'));
  }

  async follow(primary: Server): Promise<void> {
    await appendFile(join(this.data, 'postgresql.conf'), `primary_conninfo = '${primary.url()}'\n`);
    if ((await this.cluster.runningPort()) === undefined) await this.start();
    else await queryOnce(this.url(), 'SELECT pg_reload_conf()');
    await primary.untilReplicated();
  }

  async untilReplicated(): Promise<void> {
    const [{ lsn }] = await queryOnce(this.url(), 'SELECT pg_current_wal_flush_lsn() AS lsn');
    const caughtUp = `sync_state = 'sync' AND replay_lsn >= '${lsn}'`;
    await untilTrue(this.url(), `EXISTS (SELECT FROM pg_stat_replication WHERE ${caughtUp})`);
  }

  async becomeReadOnly(): Promise<void> {
    await queryOnce(this.url(), 'ALTER SYSTEM SET default_transaction_read_only = on');
    await queryOnce(this.url(), 'SELECT pg_reload_conf()');
    await untilTrue(this.url(), `current_setting('transaction_read_only')::boolean`);
    // A transaction that began earlier could still write, and its commit would wait for ever for the standby.
    await queryOnce(
      this.url(),
      `SELECT pg_terminate_backend(pid, ${PATIENCE_MS}) FROM pg_stat_activity
       WHERE backend_type = 'client backend' AND xact_start IS NOT NULL AND pid <> pg_backend_pid()`,
    );
    await this.untilReplicated();
  }
}

/** Relays each connection to the port that is current when it opens, as a virtual IP or a DNS name does. */
async function startAddress(currentPort: () => number) {
  const clients = new Set<Socket>();
  const listener = createServer({ noDelay: true }, (client) => {
    const server = connect({ host: HOST, port: currentPort(), noDelay: true });
    clients.add(client);
    client.pipe(server).pipe(client);
    server.on('error', () => undefined).on('close', () => client.destroySoon());
    client.on('error', () => undefined);
    client.on('close', () => {
      clients.delete(client);
      server.destroy();
    });
  });
  await once(listener.listen(0, HOST), 'listening');
  return {
    port: (listener.address() as AddressInfo).port,
    close() {
      listener.close();
      for (const client of clients) client.destroy();
    },
  };
}

export async function startFailoverPostgres(): Promise<FailoverPostgres> {
  const root = await mkdtemp(join(tmpdir(), 'termledger-failover-'));
  let primary = await Server.under(root);
  let standby: Server;
  let demoted: Server | undefined;
  const address = await startAddress(() => primary.port);

  async function buildStandby(): Promise<void> {
    standby = await Server.under(root);
    await standby.copyFrom(primary);
    await standby.follow(primary);
  }

  async function stop(): Promise<void> {
    address.close();
    for (const server of new Set([primary, standby, demoted])) await server?.destroy();
    await rm(root, { recursive: true, force: true });
  }

  try {
    await primary.start();
    await appendFile(join(primary.data, 'postgresql.conf'), REPLICATION_SETTINGS);
    await queryOnce(primary.url(), 'SELECT pg_reload_conf()');
    await buildStandby();
  } catch (error) {
    await stop();
    throw error;
  }

  return {
    url: primary.url(address.port),
    standbyUrl: () => standby.url(),
    async failover(oldPrimary = 'crashed') {
      await demoted?.destroy();
      demoted = primary;
      await (oldPrimary === 'crashed' ? demoted.destroy() : demoted.becomeReadOnly());
      await queryOnce(standby.url(), 'SELECT pg_promote(wait => false)');
      await untilTrue(standby.url(), 'NOT pg_is_in_recovery()');
      primary = standby;
      await buildStandby();
    },
    async restart(whileDown) {
      await primary.stop();
      try {
        await whileDown?.();
      } finally {
        await primary.start();
        await standby.follow(primary);
      }
    },
    stop,
  };
}
