import pg from 'pg';

export interface Queryable {
  rows<Row>(sql: string, values?: readonly unknown[]): Promise<Row[]>;
}

/** The server is unreachable or cannot work just now. The work itself is sound, and can be tried again. */
export class DatabaseUnavailable extends Error {
  constructor(cause: unknown) {
    const { message, code } = cause as NodeJS.ErrnoException;
    super(`PostgreSQL is unavailable: ${message === '' ? String(code) : message}`, { cause });
  }
}

// SQLSTATEs of the connection, a read-only standby, deadlocks, resources, the operator and the system.
const SERVER_TROUBLE = /^(08|25006|40|53|57|58)/;
// A host that vanishes closes no socket, and the system's own probes would leave its locks in place for two hours.
const PROBE_AFTER_SECONDS = 30;
const SESSION_SETTINGS = `SET DateStyle = 'ISO, YMD'; SET TimeZone = 'UTC'; SET jit = off;
  SET tcp_keepalives_idle = ${PROBE_AFTER_SECONDS}; SET tcp_keepalives_interval = 10`;

function parseCount(text: string): number {
  const count = Number(text);
  if (!Number.isSafeInteger(count)) throw new RangeError(`The bigint ${text} is too large to be read exactly.`);
  return count;
}

/** `2015-01-31 09:30:00.5+00` as `2015-01-31T09:30:00.500Z`. */
const parseInstant = (text: string): string =>
  `${text.slice(0, 10)}T${text.slice(11, 19)}.${text.slice(20, -3).padEnd(3, '0').slice(0, 3)}Z`;

// pg leaves numeric as text by itself.
const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.DATE, (text) => text);
types.setTypeParser(pg.types.builtins.INT8, parseCount);
types.setTypeParser(pg.types.builtins.TIMESTAMPTZ, parseInstant);

/** For a query that always yields a row. */
export async function oneRow<Row>(source: Queryable, sql: string, values?: readonly unknown[]): Promise<Row> {
  const [row] = await source.rows<Row>(sql, values);
  if (row === undefined) throw new Error(`No row came from: ${sql}`);
  return row;
}

/** One connection, for as long as a query or a transaction lasts. */
export class Session implements Queryable {
  constructor(readonly client: pg.ClientBase) {}

  async rows<Row>(sql: string, values: readonly unknown[] = []): Promise<Row[]> {
    return (await this.client.query(sql, [...values])).rows as Row[];
  }

  /** The database's clock, as ISO with milliseconds. */
  async now(): Promise<string> {
    return (await oneRow<{ now: string }>(this, 'SELECT clock_timestamp() AS now')).now;
  }
}

export class Database implements Queryable {
  private readonly pool: pg.Pool;
  private readonly prepared = new WeakSet<pg.ClientBase>();

  constructor(url: string, onConnectionError: (error: Error) => void = () => undefined) {
    this.pool = new pg.Pool({
      connectionString: url,
      fallback_application_name: 'termledger',
      max: 16,
      connectionTimeoutMillis: 30_000,
      keepAlive: true,
      keepAliveInitialDelayMillis: PROBE_AFTER_SECONDS * 1000,
      types,
    });
    // An unheard error ends the process, and the pool listens only to idle clients.
    this.pool.on('connect', (client) => client.on('error', onConnectionError));
    this.pool.on('error', () => undefined);
  }

  rows<Row>(sql: string, values?: readonly unknown[]): Promise<Row[]> {
    return this.withSession((session) => session.rows<Row>(sql, values));
  }

  /** Every statement sees what was committed before it began, which reading after a lock relies on. */
  transaction<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.between('BEGIN ISOLATION LEVEL READ COMMITTED', work);
  }

  /** A transaction that leaves no trace, even when it succeeds. */
  rehearsal<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.between('BEGIN ISOLATION LEVEL READ COMMITTED', work, 'ROLLBACK');
  }

  /** Every statement sees the database as it was at the first, and none can write. */
  consistentRead<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.between('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY', work);
  }

  async close(): Promise<void> {
    if (!this.pool.ending) await this.pool.end();
  }

  private between<Result>(begin: string, work: (session: Session) => Promise<Result>, end = 'COMMIT'): Promise<Result> {
    return this.withSession(async (session) => {
      await session.rows(begin);
      const result = await work(session);
      await session.rows(end);
      return result;
    });
  }

  private async withSession<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    const client = await this.pool.connect().catch((cause: unknown) => {
      throw new DatabaseUnavailable(cause);
    });
    let isBroken = false;
    try {
      if (!this.prepared.has(client)) await client.query(SESSION_SETTINGS);
      this.prepared.add(client);
      return await work(new Session(client));
    } catch (error) {
      // Outside a transaction this changes nothing, and still tells whether the connection lives.
      isBroken = await client.query('ROLLBACK').then(
        () => false,
        () => true,
      );
      const isTrouble = error instanceof pg.DatabaseError && SERVER_TROUBLE.test(error.code ?? '');
      throw isBroken || isTrouble ? new DatabaseUnavailable(error) : error;
    } finally {
      client.release(isBroken);
    }
  }
}
