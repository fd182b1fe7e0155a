import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import pg from 'pg';
import copyStreams from 'pg-copy-streams';
import { CheckDatabase, ListAccounts, PublishEntries, ReadLedger } from '#billing';
import { Refusal } from '#contract';
import { Database, DatabaseUnavailable, migrate } from '#store';
import { valid } from '../scenarios/scenario.js';
import { eventually, freshDatabase, queryOnce } from '../support/index.js';
import { added, openBooks, rate, voided, WAITING_FOR_A_LOCK, type Books } from './settling-harness.js';

describe('the database', () => {
  it('is migrated once when several processes start together', async () => {
    const url = await freshDatabase();
    const applied = await Promise.all([migrate(url), migrate(url), migrate(url)]);
    expect(applied.flat()).toEqual(readdirSync('migrations').sort());
  });

  it("gives the same dates, times and numbers whatever the server's settings", async () => {
    const url = await freshDatabase();
    const alter = `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET`;
    await queryOnce(url, `${alter} DateStyle = 'SQL, DMY'; ${alter} TimeZone = 'Asia/Kathmandu'`);
    const database = new Database(url);
    const rows = await database.rows(`SELECT date '2015-01-02' AS day, 12345678901234567890.10 AS amount,
      timestamptz '2015-01-02 23:00:00Z' AS whole, timestamptz '2015-01-02 23:00:00.5Z' AS half`);
    await expect(database.rows('SELECT 9007199254740993')).rejects.toThrow('too large');
    await database.close();
    expect(rows).toEqual([
      {
        day: '2015-01-02',
        amount: '12345678901234567890.10',
        whole: '2015-01-02T23:00:00.000Z',
        half: '2015-01-02T23:00:00.500Z',
      },
    ]);
  });

  it("asks the server to probe for a vanished host, so that the host's locks are freed", async () => {
    const database = new Database(await freshDatabase());
    const rows = await database.rows(`SELECT current_setting('tcp_keepalives_idle') AS idle,
      current_setting('tcp_keepalives_interval') AS interval`);
    await database.close();
    expect(rows).toEqual([{ idle: '30', interval: '10' }]);
  });

  it('outlives the loss of idle and checked-out connections', async () => {
    const url = await freshDatabase();
    const lost = new Set<string>();
    const database = new Database(url, (error) => lost.add(error.message));
    const cut = async () => {
      lost.clear();
      const others = 'FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()';
      await queryOnce(url, `SELECT pg_terminate_backend(pid) ${others}`);
      await eventually(() => expect(lost.size).toBeGreaterThan(0));
    };
    await expect(database.transaction(cut)).rejects.toThrow(DatabaseUnavailable);
    await database.rows('SELECT 1');
    await cut();
    expect(await database.rows('SELECT 1 AS one')).toEqual([{ one: 1 }]);
    await database.close();
  });
});

describe('the store', () => {
  let books: Books;
  beforeEach(async () => void (books = await openBooks()));
  afterEach(() => books.stop());

  const loggedIds = async () => (await books.sql('SELECT id FROM events ORDER BY 1')).map((row) => row.id);
  const billThreeAccounts = async () => {
    const circuits = ['a', 'b', 'c'].flatMap((account) => ['1', '2'].map((id) => added(id, '2015-01-01', account)));
    await books.send([rate('r', '2015-01-01', '90.00', '*'), ...circuits]);
    await books.close('2015-02-28');
  };

  it('refuses to change or empty the log and the ledger', async () => {
    await billThreeAccounts();
    for (const table of ['events', 'ledger', 'settlements', 'postings']) {
      for (const sql of [`UPDATE ${table} SET account_id = 'x'`, `DELETE FROM ${table}`, `TRUNCATE ${table}`]) {
        await expect(books.sql(sql)).rejects.toThrow(`${table} is append-only`);
      }
    }
    await books.queries.execute(new CheckDatabase());
  });

  it('counts duplicates, in the log and in one request, whatever the order of keys', async () => {
    const event = { ...added('1', '2015-01-01'), meta: { x: 1, y: 2 } };
    const reordered = { ...event, meta: { y: 2, x: 1 } };
    expect(await books.send([event, reordered])).toEqual({ accepted: 1, duplicates: 1, conflicts: [] });
    expect(await books.send([reordered, { ...event, accountId: 'b' }])).toEqual({
      accepted: 1,
      duplicates: 1,
      conflicts: [],
    });
    expect(await books.send([])).toEqual({ accepted: 0, duplicates: 0, conflicts: [] });
  });

  it('stores nothing of a request with a conflict, or all the rest when told to skip', async () => {
    await books.send([added('1', '2015-01-01')]);
    const request = [added('2', '2015-01-01', 'b'), added('1', '2015-01-02'), added('2', '2015-01-02', 'b')];
    await expect(books.send(request)).rejects.toMatchObject({
      reason: 'conflict',
      problems: [
        { where: 'item 2', eventId: 'add-1', field: 'id' },
        { where: 'item 3', eventId: 'add-2', field: 'id' },
      ],
    });
    expect(await loggedIds()).toEqual(['add-1']);
    expect(await books.sql('SELECT account_id FROM ledger_heads')).toEqual([{ account_id: 'a' }]);
    expect(await books.send(request, 'skip')).toMatchObject({ accepted: 1, conflicts: [{ index: 1 }, { index: 2 }] });
    expect(await loggedIds()).toEqual(['add-1', 'add-2']);
  });

  it('stores each event once when requests race over the same accounts in opposite orders', async () => {
    const events = Array.from({ length: 200 }, (_, n) => added('1', '2015-01-01', `account-${n}`));
    const reports = await Promise.all([events, events.toReversed(), events].map((request) => books.send(request)));
    expect(reports.map((report) => report.accepted).sort()).toEqual([0, 0, 200]);
  });

  it("chains both tables over PostgreSQL's own COPY text, and keeps awkward text", async () => {
    const accountId = '\\N "é\'{,}😀';
    const event = { ...added('\\.', '2015-01-01', accountId), meta: { text: '\0\t\n\\\ud800' } };
    await books.send([event, rate('r\\', '2015-01-01', '90.00', accountId)]);
    await books.close('2015-02-28', accountId);
    await books.send([voided('r\\', accountId)]);
    await books.settle();
    const [{ body }] = await books.sql('SELECT body FROM events WHERE sequence = 1');
    expect(JSON.parse(body)).toEqual(valid(event));

    const client = new pg.Client(books.url);
    await client.connect();
    await client.query("SET TimeZone = 'UTC'");
    const dump = async (table: string) => {
      const copy = client.query(copyStreams.to(`COPY (SELECT * FROM ${table} ORDER BY sequence) TO STDOUT`));
      return Buffer.concat(await copy.toArray())
        .toString()
        .replace(/(?<=\t)([\d-]+) ([\d:.]+)\+00(?=\t)/g, (_, day, time) => new Date(`${day}T${time}Z`).toISOString())
        .split('\n')
        .slice(0, -1);
    };
    const tables = [await dump('events'), await dump('ledger')];
    await client.end();
    expect(tables.map((lines) => lines.length)).toEqual([4, 7]);
    for (const lines of tables) {
      let hash = '0'.repeat(64);
      for (const line of lines) {
        const columns = line.slice(0, line.lastIndexOf('\t'));
        hash = createHash('sha256').update(`${hash}\t${columns}`).digest('hex');
        expect(line).toBe(`${columns}\t\\\\x${hash}`);
      }
    }
  });

  it('pages through the ledger with no entry skipped or repeated', async () => {
    await billThreeAccounts();
    const whole = await books.ledger();
    expect(whole.map((entry) => entry.id)).toEqual(
      ['a', 'b', 'c'].flatMap((a) => [1, 2, 3, 4].map((n) => `${a}:${n}`)),
    );
    for (const limit of [1, 2, 3, 5]) {
      expect(await books.ledger(undefined, limit)).toEqual(whole);
      expect(await books.ledger('b', limit)).toEqual(whole.slice(4, 8));
    }
    const { next } = await books.queries.execute(new ReadLedger({ limit: 100 }));
    const resume = () => books.queries.execute(new ReadLedger({ after: next, limit: 100 }));
    expect(await resume()).toEqual({ entries: [], next });
    await books.close('2015-03-31', 'a');
    expect((await resume()).entries.map((entry) => entry.id)).toEqual(['a:5', 'a:6']);
  });

  it('puts a transaction that began first but committed last at the end of the feed', async () => {
    await billThreeAccounts();
    // This uncommitted row blocks the settling of account a when it comes to write the same snapshot.
    const release = await books.hold("INSERT INTO snapshots VALUES ('a', '2015-03-31', 0, 0, '')");
    const slow = books.close('2015-03-31', 'a');
    await eventually(async () => expect(await books.sql(WAITING_FOR_A_LOCK)).toHaveLength(1));
    await books.close('2015-03-31', 'b');
    const { next } = await books.queries.execute(new ReadLedger({ limit: 100 }));
    await release();
    await slow;
    const { entries } = await books.queries.execute(new ReadLedger({ after: next, limit: 100 }));
    expect(entries.map((entry) => entry.id)).toEqual(['a:5', 'a:6']);
  });

  it('refuses a cursor that it did not give, and a bad limit or account', async () => {
    const pages = [{ after: 'x' }, { after: '7' }, { accountId: 'a', after: '1-7' }, { limit: 0 }, { accountId: '\0' }];
    for (const page of pages) {
      await expect(books.queries.execute(new ReadLedger({ limit: 1, ...page }))).rejects.toThrow(Refusal);
    }
  });

  it('publishes from one process at a time, and again after a failed send', async () => {
    await billThreeAccounts();
    const publish = (send: (entries: readonly unknown[]) => Promise<void>) => {
      const topic = { name: 'ledger', ranges: async () => [], read: async () => undefined };
      const acknowledge = (entries: readonly unknown[]) => send(entries).then(() => new Map());
      return books.commands.execute(new PublishEntries({ ...topic, send: acknowledge }));
    };
    await expect(publish(() => Promise.reject(new Error('no broker')))).rejects.toThrow('no broker');
    const unexpected = jest.fn();
    const count = await publish(async (entries) => {
      expect(entries.map(({ json }: any) => JSON.parse(json))).toEqual(await books.ledger());
      expect(await publish(unexpected)).toBeUndefined();
    });
    expect([count, await publish(unexpected)]).toEqual([12, 0]);
    expect(unexpected).not.toHaveBeenCalled();
  });

  it('lists accounts', async () => {
    await billThreeAccounts();
    expect(await books.queries.execute(new ListAccounts({ after: 'a', limit: 1 }))).toEqual({
      accounts: [
        {
          accountId: 'b',
          name: null,
          ban: null,
          closedThrough: '2015-02-28',
          events: 2,
          entries: 4,
          circuits: 2,
          plans: [],
        },
      ],
      next: 'b',
    });
  });
});
