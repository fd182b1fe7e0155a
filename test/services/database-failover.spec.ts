import { CreateKey } from '#billing';
import { Database, migrate } from '#store';
import { eventually, freshDatabase, queryOnce } from '../support/index.js';
import { startFailoverPostgres, type FailoverPostgres } from '../support/postgres-failover.js';
import { runCommand, startService } from '../support/termledger.js';
import { added, openBooks, rate } from './settling-harness.js';

let postgres: FailoverPostgres;
const cleanUps: (() => Promise<unknown>)[] = [];
beforeAll(async () => void (postgres = await startFailoverPostgres()), 240_000);
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});
afterAll(() => postgres?.stop());

const nameOf = (url: string) => new URL(url).pathname.slice(1);
const withCommit = (url: string, level: string) => `${url}?options=-c%20synchronous_commit%3D${level}`;
const COMMIT_LEVEL = "SELECT current_setting('synchronous_commit') AS level";

/** Changes a setting of the whole server until the test ends. */
async function reload(name: string, value: string) {
  const alter = async (change: string) => {
    await queryOnce(postgres.url, `ALTER SYSTEM ${change}`);
    await queryOnce(postgres.url, 'SELECT pg_reload_conf()');
  };
  cleanUps.push(() => alter(`RESET ${name}`));
  await alter(`SET ${name} = '${value}'`);
  await eventually(async () => expect(await queryOnce(postgres.url, `SHOW ${name}`)).toEqual([{ [name]: value }]));
}

function connect(url: string) {
  const database = new Database(url);
  cleanUps.push(() => database.close());
  return database;
}

/** The commit level in effect for a single statement, and inside a transaction. */
async function levelsIn(database: Database) {
  const rows = [await database.rows<any>(COMMIT_LEVEL), await database.transaction((it) => it.rows<any>(COMMIT_LEVEL))];
  return rows.map(([{ level }]) => level);
}

async function serve(url: string) {
  const service = await startService({ DATABASE_URL: url }, ['serve', '--role', 'api']);
  cleanUps.push(() => service.stop());
  return service;
}

describe('synchronous_commit', () => {
  test.each([
    ['off', 'on'],
    ['local', 'local'],
    ['remote_write', 'remote_write'],
    ['on', 'on'],
    ['remote_apply', 'remote_apply'],
  ])('of %s in the URL is %s for us', async (given, used) => {
    expect(await levelsIn(connect(withCommit(postgres.url, given)))).toEqual([used, used]);
  });

  test('is raised when the role has it off', async () => {
    const url = await freshDatabase(postgres.url);
    await queryOnce(url, `ALTER ROLE CURRENT_USER IN DATABASE ${nameOf(url)} SET synchronous_commit = off`);
    expect(await levelsIn(connect(url))).toEqual(['on', 'on']);
  });

  test('follows a reload, but never to off, even in the middle of a transaction', async () => {
    const database = connect(postgres.url);
    const during = await database.transaction(async (session) => {
      await reload('synchronous_commit', 'off');
      return session.rows(COMMIT_LEVEL);
    });
    expect([during, await levelsIn(database)]).toEqual([[{ level: 'on' }], ['on', 'on']]);
    await reload('synchronous_commit', 'remote_apply');
    await eventually(async () => expect(await levelsIn(database)).toEqual(['remote_apply', 'remote_apply']));
  });

  test('of off loses no migration, event, entry or key in a crash', async () => {
    const url = await freshDatabase(postgres.url);
    await queryOnce(url, `ALTER DATABASE ${nameOf(url)} SET synchronous_commit = off`);
    // With this delay, WAL that no commit has flushed stays in memory until the crash.
    await reload('wal_writer_delay', '10s');
    const books = await openBooks(url);
    cleanUps.push(books.stop);
    await books.send([rate('r', '2015-01-01', '90.00'), added('1', '2015-01-01')]);
    await books.close('2015-01-31');
    await books.commands.execute(new CreateKey({ name: 'last', role: 'auditor', accounts: null }));
    await postgres.failover('crashed');
    expect(await migrate(url)).toEqual([]);
    expect(await queryOnce(url, 'SELECT count(id)::int FROM events')).toEqual([{ count: 2 }]);
    expect(await queryOnce(url, 'SELECT amount FROM ledger')).toEqual([{ amount: '90.00' }]);
    expect(await queryOnce(url, 'SELECT name FROM api_keys')).toEqual([{ name: 'last' }]);
  }, 240_000);
});

test('a command warns of fsync=off and of commits that skip the standby, and of nothing on a sound server', async () => {
  const url = await freshDatabase(postgres.url);
  const start = (DATABASE_URL: string) => runCommand(['migrate'], { DATABASE_URL });
  expect(await start(url)).toMatchObject({ status: 0, stderr: '' });
  await reload('fsync', 'off');
  const { status, stderr } = await start(withCommit(url, 'local'));
  expect(status).toBe(0);
  expect(stderr).toMatch(/"warn".*fsync=off.*\n.*"warn".*synchronous_commit=local/);
});

test('a pooled connection that has gone silent is replaced', async () => {
  const database = connect(postgres.url);
  const backend = async () => (await database.rows<{ pid: number }>('SELECT pg_backend_pid() AS pid'))[0].pid;
  const frozen = await backend();
  process.kill(frozen, 'SIGSTOP');
  cleanUps.push(async () => process.kill(frozen, 'SIGCONT'));
  expect(await backend()).not.toBe(frozen);
});

describe('a read-only server', () => {
  test('is left after a failover: every write and read goes to the new primary, with no restart', async () => {
    const url = await freshDatabase(postgres.url);
    const service = await serve(url);
    const reader = connect(url);
    const post = async (id: string) => (await service.request('/v1/events', [added(id, '2015-01-01')])).status;
    const postSeveral = (prefix: string) => Promise.all([1, 2, 3, 4, 5, 6].map((nth) => post(`${prefix}${nth}`)));
    const countEvents = () => reader.rows('SELECT count(*) FROM events');
    const statuses = await postSeveral('before');
    await countEvents();
    await postgres.failover('read-only');
    statuses.push(...(await postSeveral('after')));
    expect(statuses).toEqual(Array(12).fill(200));
    expect(await countEvents()).toEqual([{ count: 12 }]);
    expect((await service.request('/readyz')).status).toBe(200);
  }, 240_000);

  test('serves reads as a standby, and is ready only once it is promoted', async () => {
    const url = await freshDatabase(postgres.url);
    const books = await openBooks(withCommit(url, 'remote_apply'));
    await books.send([rate('r', '2015-01-01', '90.00'), added('1', '2015-01-01')]);
    await books.close('2015-01-31');
    await books.stop();
    const service = await serve(new URL(nameOf(url), postgres.standbyUrl()).href);
    const post = async () => (await service.request('/v1/events', [added('2', '2015-02-01')])).status;

    expect(await service.run(['export'])).toMatchObject({ status: 0, stdout: expect.stringContaining('90.00') });
    expect(await service.run(['verify'])).toMatchObject({ status: 0, stderr: '' });
    expect(await service.ledger('a')).toMatchObject([{ amount: '90.00' }]);
    expect(await service.request('/readyz')).toMatchObject({
      status: 503,
      body: { dependencies: { database: 'down' } },
    });
    expect(await post()).toBe(503);

    await postgres.failover();
    expect([(await service.request('/readyz')).status, await post()]).toEqual([200, 200]);
  }, 240_000);

  test('that we first met read-only is left too, by a process that only reads', async () => {
    const url = await freshDatabase(postgres.url);
    const alter = (change: string) => queryOnce(postgres.url, `ALTER DATABASE ${nameOf(url)} ${change}`);
    const reader = connect(url);
    const isReadOnly = async () => (await reader.rows<any>('SHOW transaction_read_only'))[0].transaction_read_only;
    await alter('SET default_transaction_read_only = on');
    expect(await isReadOnly()).toBe('on');
    await alter('RESET ALL');
    await eventually(async () => expect(await isReadOnly()).toBe('off'));
  });
});
