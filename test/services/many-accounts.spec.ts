import { request } from 'node:http';
import { CheckDatabase, CountFindings, ProjectFindings, ReadBacklog } from '#billing';
import { eventually, queryOnce } from '../support/index.js';
import { ADMIN_KEY, startService, type RunningService } from '../support/termledger.js';
import { added, disconnected, openBooks, rate, voided, WAITING_FOR_A_LOCK, type Books } from './settling-harness.js';

async function project(books: Books) {
  while ((await books.commands.execute(new ProjectFindings())).hasMore);
}

describe('the queue of accounts to settle', () => {
  let books: Books;
  const queued = async () =>
    (await books.sql('SELECT unnest(account_ids) AS id FROM settling_queue')).map(({ id }) => id);
  const waiting = async () => (await books.queries.execute(new ReadBacklog())).waitingAccounts;

  beforeEach(async () => {
    books = await openBooks();
    await books.send([rate('r', '2015-01-01', '90.00', '*'), added('1', '2015-01-01'), added('1', '2015-01-01', 'b')]);
    await books.close('2015-01-31');
    await books.settle();
  });
  afterEach(() => books.stop());

  test('holds an account until it is settled, and every account after a general event', async () => {
    expect(await queued()).toEqual([]);
    await books.send([added('2', '2015-01-01')]);
    expect([await queued(), await waiting()]).toEqual([['a'], 1]);
    expect(await books.settle()).toEqual({ accounts: 1, entries: 1 });
    await books.send([rate('s', '2015-01-11', '120.00', '*')]);
    expect([await queued(), await waiting()]).toEqual([['*'], 2]);
    expect((await books.settle()).accounts).toBe(2);
    expect([await queued(), await waiting()]).toEqual([[], 0]);
  });

  test('misses no event that commits after a later one is settled', async () => {
    // This intake has queued its account, and then waits for the lock before it can commit.
    await books.sql(`CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql
      AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END'`);
    await books.sql(`CREATE CONSTRAINT TRIGGER stall AFTER INSERT ON events INITIALLY DEFERRED
      FOR EACH ROW WHEN (NEW.account_id = 'a') EXECUTE FUNCTION stall()`);
    const release = await books.hold('SELECT pg_advisory_xact_lock(1)');
    const slow = books.send([added('2', '2015-01-01')]);
    await eventually(async () => expect(await books.sql(WAITING_FOR_A_LOCK)).toHaveLength(1));
    await books.send([added('2', '2015-01-01', 'b')]);
    expect((await books.settle()).accounts).toBe(1);
    await release();
    await slow;
    expect((await books.settle()).accounts).toBe(1);
    expect(await books.ledger('a')).toHaveLength(2);
  });

  test('keeps an account that another worker held and never settled', async () => {
    await books.send([disconnected('1', '2015-01-11')]);
    const crash = await books.hold("SELECT FROM ledger_heads WHERE account_id = 'a' FOR UPDATE");
    await books.send([added('2', '2015-01-01', 'b')]);
    expect([(await books.settle()).accounts, await queued()]).toEqual([1, ['a']]);
    await crash();
    await eventually(async () => expect((await books.settle()).accounts).toBe(1));
  });

  test('keeps an account that fails, and is not written again while it waits', async () => {
    await books.sql("ALTER TABLE ledger ADD CONSTRAINT broken CHECK (account_id <> 'a') NOT VALID");
    await books.send([added('2', '2015-01-01'), added('2', '2015-01-01', 'b')]);
    await books.settle();
    const rows = await books.sql('SELECT xmin, account_ids FROM settling_queue');
    expect(rows).toMatchObject([{ account_ids: ['a'] }]);
    await books.settle();
    expect(await books.sql('SELECT xmin, account_ids FROM settling_queue')).toEqual(rows);
    await books.sql('ALTER TABLE ledger DROP CONSTRAINT broken');
    await books.sql('UPDATE ledger_heads SET retry_at = now() - interval $$1 second$$ WHERE retry_at IS NOT NULL');
    expect([await books.settle(), await queued()]).toEqual([{ accounts: 1, entries: 1 }, []]);
  });

  test('is not needed by a worker that starts, which looks at every account once', async () => {
    await books.send([added('2', '2015-01-01')]);
    await books.sql('TRUNCATE settling_queue');
    const restarted = await openBooks(books.url);
    expect(await restarted.settle().finally(() => restarted.stop())).toEqual({ accounts: 1, entries: 1 });
  });

  test('the counts of findings follow those that are stored', async () => {
    const counts = async () => (await books.queries.execute(new CountFindings())).byCode;
    await books.send([added('far', '2090-01-01'), added('far', '2090-01-01', 'b')]);
    await project(books);
    expect(await counts()).toEqual({ 'far-future': 2 });
    await books.send([voided('add-far'), added('farther', '2090-01-01', 'b')]);
    await project(books);
    expect(await counts()).toEqual({ 'far-future': 1 });
    await books.sql('TRUNCATE findings');
    expect(await counts()).toEqual({});
  });
});

describe('a book of more accounts than a page of its digest holds', () => {
  const ACCOUNTS = 1_999;
  const through = '2015-01-31';
  let books: Books;
  let service: RunningService;

  beforeAll(async () => {
    books = await openBooks();
    const orders = Array.from({ length: ACCOUNTS }, (_, at) => added('1', '2015-01-01', `account-${at}`));
    await books.send([rate('r', '2015-01-01', '90.00', '*'), ...orders]);
    await books.sql('ANALYZE');
    await books.close(through);
    service = await startService({ DATABASE_URL: books.url }, ['serve', '--role', 'api']);
  });
  afterAll(() => Promise.all([books.stop(), service.stop()]));

  test('a close answers with the whole digest, unless it is asked not to', async () => {
    const { body: digest } = await service.request('/v1/digest');
    const posted = { through, accounts: 0, entries: 0, total: '0.00', rejections: 0, unratedCircuits: 0 };
    expect(digest.accounts).toHaveLength(ACCOUNTS + 1);
    expect((await service.request('/v1/closes', { through })).body).toEqual({ ...posted, digest });
    expect((await service.request('/v1/closes', { through, digest: false })).body).toEqual(posted);
    const printed = async (...flags: string[]) =>
      JSON.parse((await service.run(['close', '--through', through, '--format', 'json', ...flags])).stdout);
    expect(await printed()).toEqual({ ...posted, failed: [], digest });
    expect(await printed('--no-digest')).toEqual({ ...posted, failed: [] });
  });

  test('a close whose client has left keeps no transaction open for its digest', async () => {
    const release = await books.hold('LOCK settling_queue');
    const headers = { authorization: `Bearer ${ADMIN_KEY}`, 'content-type': 'application/json' };
    const asked = request(`${service.url}/v1/closes`, { method: 'POST', headers }).on('error', () => undefined);
    asked.end(JSON.stringify({ through }));
    await eventually(async () => expect(await books.sql(WAITING_FOR_A_LOCK)).toHaveLength(1));
    asked.destroy();
    await release();
    // This close begins later and does as much, so the first has come to its digest when it ends.
    await service.request('/v1/closes', { through });
    const open = "SELECT query FROM pg_stat_activity WHERE datname = current_database() AND state ~ 'in transaction'";
    await eventually(async () => expect(await books.sql(open)).toEqual([]));
  });

  test('an idle worker and its metrics read fewer rows in ten rounds than there are accounts', async () => {
    const round = async () => {
      await books.settle();
      await project(books);
      for (const query of [new CheckDatabase(), new ReadBacklog(), new CountFindings(false)])
        await books.queries.execute(query);
    };
    // A connection reports what it has read when it ends, at the latest.
    const rowsRead = async () => {
      await queryOnce(
        books.url,
        `SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity
         WHERE datname = current_database() AND pid <> pg_backend_pid() AND backend_type = 'client backend'`,
      );
      const sql = `SELECT (SELECT sum(seq_tup_read) FROM pg_stat_user_tables)
        + (SELECT sum(idx_tup_read) FROM pg_stat_user_indexes) AS count`;
      return Number((await queryOnce(books.url, sql))[0].count);
    };
    await round();
    await books.sql('ANALYZE');
    await round();
    const before = await rowsRead();
    for (let rounds = 0; rounds < 10; rounds++) await round();
    const read = (await rowsRead()) - before;
    expect(read).toBeGreaterThan(0);
    expect(read).toBeLessThan(ACCOUNTS);
  });
});
