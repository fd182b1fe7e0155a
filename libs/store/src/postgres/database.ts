import pg from 'pg';
import { DatabaseUnavailable, explainFailure, isOfKind } from './database-errors.js';

export interface Queryable {
  rows<Row>(sql: string, values?: readonly unknown[]): Promise<Row[]>;
}

// A host that vanishes closes no socket, and the system's own probes would leave its locks in place for two hours.
const PROBE_AFTER_SECONDS = 30;
const SESSION_SETTINGS = `SET DateStyle = 'ISO, YMD'; SET TimeZone = 'UTC'; SET jit = off;
  SET tcp_keepalives_idle = ${PROBE_AFTER_SECONDS}; SET tcp_keepalives_interval = 10`;
// Otherwise a statement whose client has gone runs on until it has something to send. A server on Windows refuses this.
const WATCH_CLIENT = `DO $$ BEGIN SET client_connection_check_interval = 1000;
  EXCEPTION WHEN invalid_parameter_value OR undefined_object THEN NULL; END $$`;
// RESET finds what the server, database, role or URL asks for now. Setting it even to the same value keeps a reload
// from turning it off before our commit. Every level but off flushes the commit to the server's own disk.
const BEFORE_EACH_USE = `RESET synchronous_commit;
  SELECT set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), false),
    current_setting('transaction_read_only')::boolean AS "isReadOnly", current_setting('server_encoding') AS encoding`;
// A connection to a read-only server is reused for this long, so that reading a standby does not reconnect each time.
const READ_ONLY_LIFE_MS = 1_000;
// A pooled connection may lead to a primary that has vanished, which TCP takes a quarter of an hour to give up on.
const PATIENCE_MS = { new: 30_000, pooled: 5_000 };

const BEGIN = {
  read: 'BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY',
  write: 'BEGIN ISOLATION LEVEL READ COMMITTED',
};
type Purpose = keyof typeof BEGIN;

interface Server {
  readonly isReadOnly: boolean;
  readonly encoding: string;
}

async function askServer(client: pg.ClientBase, isNew: boolean, settings: string): Promise<Server> {
  const query = isNew
    ? { text: `${settings}; ${BEFORE_EACH_USE}`, query_timeout: PATIENCE_MS.new }
    : { text: BEFORE_EACH_USE, query_timeout: PATIENCE_MS.pooled };
  const answer: unknown = await client.query(query);
  // The driver's types omit that it gives a result for each of several statements.
  const server = (answer as pg.QueryResult<Server>[]).at(-1)?.rows[0];
  if (!server) throw new Error('The server did not report its settings.');
  return server;
}

function parseCount(text: string): number {
  const count = Number(text);
  if (!Number.isSafeInteger(count)) throw new RangeError(`The bigint ${text} is too large to be read exactly.`);
  return count;
}

/** `2015-01-31 09:30:00.5+00` as `2015-01-31T09:30:00.500Z`. */
export const parseInstant = (text: string): string =>
  `${text.slice(0, 10)}T${text.slice(11, 19)}.${text.slice(20, -3).padEnd(3, '0').slice(0, 3)}Z`;

// Money needs no parser here, because pg already returns numeric values as text.
const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.DATE, (text) => text);
types.setTypeParser(pg.types.builtins.INT8, parseCount);
types.setTypeParser(pg.types.builtins.TIMESTAMPTZ, parseInstant);

/** Runs a query that always yields a row, and returns that row. */
export async function oneRow<Row>(source: Queryable, sql: string, values?: readonly unknown[]): Promise<Row> {
  const [row] = await source.rows<Row>(sql, values);
  if (row === undefined) throw new Error(`No row came from: ${sql}`);
  return row;
}

/** One connection, for as long as a query or a transaction lasts. */
export class Session implements Queryable {
  /** `encoding` is the database's, as PostgreSQL names it. */
  constructor(
    readonly client: pg.ClientBase,
    readonly encoding: string,
  ) {}

  async rows<Row>(sql: string, values: readonly unknown[] = []): Promise<Row[]> {
    return (await this.client.query(sql, [...values])).rows as Row[];
  }

  /** Names what this consistent read sees. Until it ends, another can begin with `seeAs` and see the same. */
  async shareView(): Promise<string> {
    return (await oneRow<{ view: string }>(this, 'SELECT pg_export_snapshot() AS view')).view;
  }

  async seeAs(view: string): Promise<void> {
    await this.rows(`SET TRANSACTION SNAPSHOT ${pg.escapeLiteral(view)}`);
  }

  /** The database's clock, as ISO with milliseconds. */
  async now(): Promise<string> {
    return (await oneRow<{ now: string }>(this, 'SELECT clock_timestamp() AS now')).now;
  }
}

export class Database implements Queryable {
  private readonly pool: pg.Pool;
  /** For each connection that has been used: until when it may serve reads from a read-only server. */
  private readonly readOnlyUntil = new WeakMap<pg.ClientBase, number>();
  /** The first error of each lost connection, which says why it ended. */
  private readonly losses = new WeakMap<pg.ClientBase, Error>();
  private readonly settings: string;

  constructor(url: string, onConnectionError: (error: Error) => void = () => undefined, mayBeAbandoned = false) {
    this.settings = mayBeAbandoned ? `${SESSION_SETTINGS}; ${WATCH_CLIENT}` : SESSION_SETTINGS;
    this.pool = new pg.Pool({
      connectionString: url,
      fallback_application_name: 'termledger',
      max: 16,
      connectionTimeoutMillis: PATIENCE_MS.new,
      keepAlive: true,
      keepAliveInitialDelayMillis: PROBE_AFTER_SECONDS * 1000,
      types,
    });
    // An error with no listener would end the process, and the pool listens only to idle clients.
    this.pool.on('connect', (client) =>
      client.on('error', (error) => {
        if (!this.losses.has(client)) this.losses.set(client, error);
        onConnectionError(error);
      }),
    );
    this.pool.on('error', () => undefined);
  }

  rows<Row>(sql: string, values?: readonly unknown[]): Promise<Row[]> {
    return this.withSession('read', (session) => session.rows<Row>(sql, values));
  }

  /** Each statement sees what was committed before it began. Code that takes a lock and then reads relies on that. */
  transaction<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.between('write', work);
  }

  /** A transaction that leaves no trace, even when it succeeds. */
  rehearsal<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.between('write', work, 'ROLLBACK');
  }

  /** Every statement sees the database as it was at the first, and none can write. */
  consistentRead<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.between('read', work);
  }

  async close(): Promise<void> {
    if (!this.pool.ending) await this.pool.end();
  }

  private between<Result>(
    purpose: Purpose,
    work: (session: Session) => Promise<Result>,
    end = 'COMMIT',
  ): Promise<Result> {
    return this.withSession(purpose, async (session) => {
      await session.rows(BEGIN[purpose]);
      const result = await work(session);
      await session.rows(end);
      return result;
    });
  }

  private async withSession<Result>(purpose: Purpose, work: (session: Session) => Promise<Result>): Promise<Result> {
    const { client, encoding } = await this.take(purpose);
    let mustDrop = false;
    try {
      return await work(new Session(client, encoding));
    } catch (error) {
      // Outside a transaction ROLLBACK does nothing, but its answer still tells whether the connection is alive.
      const loss = await client.query('ROLLBACK').then(
        () => undefined,
        (cause: unknown) => this.losses.get(client) ?? cause,
      );
      mustDrop = loss !== undefined || isOfKind(error, 'readOnly');
      throw explainFailure(error, loss);
    } finally {
      client.release(mustDrop);
    }
  }

  /**
   * Drops the pooled connections that are dead, silent or on a read-only server, since the address may lead to a new primary
   * by now. A new connection is taken wherever it leads, so that a standby can be read.
   */
  private async take(purpose: Purpose): Promise<Server & { client: pg.PoolClient }> {
    for (;;) {
      const client = await this.pool.connect().catch((cause: unknown) => {
        throw new DatabaseUnavailable(cause);
      });
      const until = this.readOnlyUntil.get(client);
      const isNew = until === undefined;
      try {
        const server = await askServer(client, isNew, this.settings);
        if (isNew) this.readOnlyUntil.set(client, server.isReadOnly ? performance.now() + READ_ONLY_LIFE_MS : 0);
        if (isNew || !server.isReadOnly || (purpose === 'read' && performance.now() < until)) {
          return { ...server, client };
        }
      } catch (cause) {
        if (isNew) {
          client.release(true);
          throw new DatabaseUnavailable(cause);
        }
      }
      client.release(true);
    }
  }
}
