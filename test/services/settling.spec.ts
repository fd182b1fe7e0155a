import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ExplainEntry, GetQuote, VerifyBooks } from '#billing';
import { Refusal } from '#contract';
import { valid } from '../scenarios/scenario.js';
import { eventually } from '../support/index.js';
import { fromNdjson, ROOT } from '../support/termledger.js';
import { added, disconnected, openBooks, rate, voided, WAITING_FOR_A_LOCK, type Books } from './settling-harness.js';

let books: Books;
beforeEach(async () => {
  books = await openBooks();
  await books.send([rate('r', '2014-01-01', '90.00', '*')]);
});
afterEach(() => books.stop());

/** An account's entries after a sequence, one line each. */
async function lines(after = 0, accountId = 'a') {
  return (await books.ledger(accountId)).slice(after).map((entry) => {
    const link = entry.reverses ? ` reverses ${entry.reverses}` : entry.replaces ? ` replaces ${entry.replaces}` : '';
    return `${entry.date} ${entry.amount ?? entry.kind} in ${entry.period}${link}`;
  });
}

async function sendLate(...events: object[]) {
  await books.send(events);
  await books.settle();
}

describe('closing', () => {
  it('posts nothing before the first close, and nothing the second time', async () => {
    await books.send([added('1', '2015-01-16')]);
    expect(await books.settle()).toEqual({ accounts: 0, entries: 0 });
    const report = { through: '2015-02-28', rejections: 0, unratedCircuits: 0, failed: [] };
    expect(await books.close('2015-02-28')).toEqual({ ...report, accounts: 1, entries: 2, total: '135.00' });
    expect(await books.close('2015-02-28')).toEqual({ ...report, accounts: 0, entries: 0, total: '0.00' });
    await books.close('2015-01-31', 'a');
    expect(await lines()).toEqual(['2015-01-31 45.00 in 2015-01', '2015-02-28 90.00 in 2015-02']);
    expect(await books.sql("SELECT account_id FROM events WHERE type = 'books.closed'")).toEqual([{ account_id: '*' }]);
    expect(await books.sql('SELECT events_seen, general_seen, first_sequence, last_sequence FROM settlements')).toEqual(
      [{ events_seen: 1, general_seen: 2, first_sequence: 1, last_sequence: 2 }],
    );
  });

  it('refuses a date that is after today or not real', async () => {
    await expect(books.close('2100-01-01')).rejects.toThrow('through: must not be after today');
    await expect(books.close('2015-02-30')).rejects.toThrow(Refusal);
  });

  it('holds for accounts and events that arrive later, which are booked in the open period', async () => {
    await books.close('2015-01-31');
    await books.close('2015-02-28', 'b');
    await sendLate(added('1', '2015-01-01'), added('1', '2015-01-01', 'b'));
    expect(await lines()).toEqual(['2015-01-31 90.00 in 2015-02']);
    expect(await lines(0, 'b')).toEqual(['2015-01-31 90.00 in 2015-03', '2015-02-28 90.00 in 2015-03']);
  });

  it('keeps a month open until its last day is closed', async () => {
    await books.close('2015-02-27');
    await sendLate(added('1', '2015-01-01'));
    await books.close('2015-02-28');
    expect(await lines()).toEqual(['2015-01-31 90.00 in 2015-02', '2015-02-28 90.00 in 2015-02']);
  });

  it('keeps the last three month-ends and each December, and does not trust those of another engine', async () => {
    await books.send([added('1', '2014-06-01')]);
    await books.close('2015-04-30');
    await books.close('2015-06-15');
    const kept = async () => (await books.sql('SELECT taken_on FROM snapshots ORDER BY 1')).map((row) => row.taken_on);
    expect(await kept()).toEqual(['2014-12-31', '2015-03-31', '2015-04-30', '2015-05-31']);
    await books.sql("UPDATE snapshots SET engine_version = -1, state = 'unreadable'");
    expect(await books.close('2015-06-30')).toMatchObject({ entries: 1, total: '90.00', failed: [] });
    expect(await kept()).toEqual(['2014-12-31', '2015-04-30', '2015-05-31', '2015-06-30']);
  });

  it('settles more accounts than a batch holds, from two processes at once', async () => {
    const other = await openBooks(books.url);
    await books.send(Array.from({ length: 1_200 }, (_, n) => added('1', '2015-01-01', `account-${n}`)));
    const reports = await Promise.all([books.close('2015-02-28'), other.close('2015-02-28')]);
    await other.stop();
    expect(reports.flatMap((report) => report.failed)).toEqual([]);
    expect(await books.sql('SELECT count(*), sum(amount) FROM ledger')).toEqual([{ count: 2_400, sum: '216000.00' }]);
  });
});

describe('correcting closed months', () => {
  beforeEach(async () => {
    await books.send([added('1', '2015-01-01')]);
    await books.close('2015-03-31');
  });

  it('follows a late disconnect, and leaves the totals of closed periods alone', async () => {
    await sendLate(disconnected('1', '2015-02-11'));
    expect(await lines(3)).toEqual([
      '2015-02-28 -90.00 in 2015-04 reverses a:2',
      '2015-02-28 30.00 in 2015-04 replaces a:2',
      '2015-03-31 -90.00 in 2015-04 reverses a:3',
    ]);
    const totals = ['90.00', '90.00', '90.00', '-150.00'].map((sum, at) => ({ period: `2015-0${at + 1}`, sum }));
    const byPeriod = (source: string) => books.sql(`SELECT period, sum(amount) FROM ${source} GROUP BY 1 ORDER BY 1`);
    expect(await byPeriod('ledger')).toEqual(totals);
    expect(await byPeriod('postings, json_to_recordset(totals) total(amount numeric)')).toEqual(totals);
  });

  it("reverses everything when an account's only event is voided", async () => {
    await sendLate(voided('add-1'));
    expect(await lines(3)).toEqual([
      '2015-01-31 -90.00 in 2015-04 reverses a:1',
      '2015-02-28 -90.00 in 2015-04 reverses a:2',
      '2015-03-31 -90.00 in 2015-04 reverses a:3',
    ]);
  });

  it('posts nothing for an event whose void came first', async () => {
    await sendLate(voided('add-2'));
    await sendLate(added('2', '2015-01-01'));
    expect(await lines(3)).toEqual([]);
  });

  it('goes back to the date of a superseded event', async () => {
    await sendLate({ ...added('1', '2015-03-01'), id: 'again', supersedes: 'add-1' });
    expect(await lines(3)).toEqual([
      '2015-01-31 -90.00 in 2015-04 reverses a:1',
      '2015-02-28 -90.00 in 2015-04 reverses a:2',
    ]);
  });

  it('posts nothing for a replacement that bills the same, and still explains the entries', async () => {
    await sendLate({ ...added('1', '2015-01-01'), id: 'again', supersedes: 'add-1' });
    await sendLate({ ...rate('r2', '2014-01-01', '90.00', '*'), supersedes: 'r' });
    await sendLate(rate('same', '2015-02-11', '90.00'));
    expect(await lines(3)).toEqual([]);
    expect((await books.queries.execute(new VerifyBooks())).faults).toEqual([]);
    const { events } = await books.queries.execute(new ExplainEntry('a:1'));
    expect(events.items.map(({ event, voided }) => [event.id, voided])).toEqual([
      ['add-1', true],
      ['r', true],
      ['again', false],
      ['r2', false],
    ]);
    const quote = new GetQuote([valid({ ...added('1', '2015-01-01'), id: 'third', supersedes: 'again' })], {
      through: '2015-03-31',
      entriesPerKind: 9,
    });
    expect((await books.queries.execute(quote)).entries).toEqual([]);
  });

  it.each(['a', '*'])('follows a backdated rate for account %s, and its void', async (accountId) => {
    await sendLate(rate('raise', '2015-03-01', '120.00', accountId));
    await sendLate(voided('raise', accountId));
    expect(await lines(3)).toEqual([
      '2015-03-31 -90.00 in 2015-04 reverses a:3',
      '2015-03-31 120.00 in 2015-04 replaces a:3',
      '2015-03-31 -120.00 in 2015-04 reverses a:5',
      '2015-03-31 90.00 in 2015-04 replaces a:5',
    ]);
  });

  it('reverses the rejection of a disconnect once its add arrives', async () => {
    await books.send([disconnected('2', '2015-02-11')]);
    expect(await books.close('2015-03-31')).toMatchObject({ rejections: 1 });
    await books.send([added('2', '2015-01-01')]);
    expect(await books.close('2015-03-31')).toMatchObject({ rejections: 0, total: '120.00' });
    expect(await lines(3)).toEqual([
      '2015-02-11 rejection in 2015-04',
      '2015-01-31 90.00 in 2015-04',
      '2015-02-11 rejection in 2015-04 reverses a:4',
      '2015-02-28 30.00 in 2015-04',
    ]);
  });

  it('counts an unrated circuit until its rate is published', async () => {
    await books.send([voided('r', '*')]);
    expect(await books.close('2015-03-31')).toMatchObject({ unratedCircuits: 1, total: '-270.00' });
    await books.send([rate('own', '2015-01-01', '10.00')]);
    expect(await books.close('2015-03-31', 'a')).toMatchObject({ unratedCircuits: 0, total: '30.00' });
  });
});

it('posts nothing when a price list is fixed in a row that no circuit uses', async () => {
  const read = (name: string) => fromNdjson(readFileSync(join(ROOT, 'test/mistakes', name)));
  await books.send(read('price-list.ndjson'));
  expect((await books.close('2024-12-31')).entries).toBeGreaterThanOrEqual(12);
  await books.send(read('price-list-fixed.ndjson'));
  expect(await books.settle()).toEqual({ accounts: 1, entries: 0 });
});

describe('when something is in the way', () => {
  beforeEach(() => books.send(['a', 'b', 'c'].map((accountId) => added('1', '2015-01-01', accountId))));

  const oneWaits = () => eventually(async () => expect(await books.sql(WAITING_FOR_A_LOCK)).toHaveLength(1));

  it('sets a failing account aside, settles the others, and tries it again later', async () => {
    await books.sql("ALTER TABLE ledger ADD CONSTRAINT broken CHECK (account_id <> 'b')");
    expect(await books.close('2015-01-31')).toMatchObject({
      accounts: 2,
      failed: [{ accountId: 'b', error: expect.stringContaining('broken') }],
    });
    await books.sql('ALTER TABLE ledger DROP CONSTRAINT broken');
    expect(await books.settle()).toEqual({ accounts: 0, entries: 0 });
    await books.sql('UPDATE ledger_heads SET retry_at = now() WHERE failure IS NOT NULL');
    expect(await books.settle()).toEqual({ accounts: 1, entries: 1 });
    expect(await books.sql('SELECT failure FROM ledger_heads WHERE failure IS NOT NULL')).toEqual([]);
  });

  it('waits for an account that another holds, while intake goes on', async () => {
    const release = await books.hold("UPDATE ledger_heads SET circuits = 0 WHERE account_id = 'b'");
    const closing = books.close('2015-01-31');
    await oneWaits();
    expect(await books.ledger()).toHaveLength(2);
    await books.send([added('2', '2015-01-01', 'b')]);
    await release();
    expect(await closing).toMatchObject({ accounts: 3, total: '360.00' });
  });

  it('blames no account for a connection lost during COPY, and posts once afterwards', async () => {
    const release = await books.hold('LOCK ledger IN SHARE MODE');
    const closing = books.close('2015-01-31').catch((error) => error.message);
    await oneWaits();
    await books.sql(`SELECT pg_terminate_backend(pid) FROM (${WAITING_FOR_A_LOCK}) waiting`);
    expect(await closing).toContain('PostgreSQL is unavailable');
    await release();
    expect(await books.settle()).toEqual({ accounts: 3, entries: 3 });
  });
});
