import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { RULES_IN_FORCE } from '#audit';
import { eventually } from '../support/index.js';
import { laterRelease } from '../support/later-release.js';
import { ADMIN_KEY, fromNdjson, spawnCommand, startService, type RunningService } from '../support/termledger.js';
import { added, disconnected, figures, openBooks, rate, voided, WAITING_FOR_A_LOCK } from './settling-harness.js';
import type { Books } from './settling-harness.js';

const OLD = RULES_IN_FORCE;
const NEW = { ...OLD, engine: OLD.engine + 1 };

// The later release bills a part month as a whole one, so 15 days at $90.00 a month cost $90.00 and not $45.00.
const later = laterRelease({ 'libs/engine/src/recurring-charge.js': ['=> billingDays(from, to)', '=> 30'] });
let books: Books;
let service: RunningService;
const spawnLater = (...args: string[]) => spawnCommand(args, { DATABASE_URL: books.url }, later);
const runLater = (...args: string[]) => spawnLater(...args).ended;
const jsonOf = async (...args: string[]) => JSON.parse((await runLater(...args, '--format', 'json')).stdout);
const amounts = async (accountId: string) =>
  (await books.ledger(accountId)).map(({ amount, period }) => `${amount} in ${period}`);

beforeAll(async () => {
  books = await openBooks();
  const starts = { whole: '2015-01-01', part: '2015-01-16', other: '2015-01-16' };
  await books.send([
    rate('r', '2015-01-01', '90.00', '*'),
    ...Object.entries(starts).map(([account, on]) => added('1', on, account)),
  ]);
  await books.close('2015-02-28');
});
afterAll(async () => {
  await Promise.all([service?.stop(), books.stop()]);
  rmSync(later, { recursive: true });
});

test('verify passes the old books and gives the difference in money, unless it is strict', async () => {
  const difference = { billedUnder: OLD, entries: 2, total: '45.00' };
  const [verdict, plain, strict] = await Promise.all([
    jsonOf('verify'),
    runLater('verify'),
    runLater('verify', '--strict'),
  ]);
  expect(verdict).toMatchObject({
    faults: [],
    differences: [
      { accountId: 'other', ...difference },
      { accountId: 'part', ...difference },
    ],
  });
  expect(plain).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('2 accounts differently, by 90.00 in all'),
  });
  expect(strict).toMatchObject({ status: 1, stderr: expect.stringContaining('differs by 45.00') });
});

test('a dry run gives the entries and the money, and writes nothing', async () => {
  const tables = () =>
    Promise.all(['ledger', 'settlements', 'snapshots', 'ledger_heads'].map((table) => books.sql(`TABLE ${table}`)));
  const before = await tables();
  expect(await jsonOf('rebuild', '--dry-run', '--account', 'part', '--entries')).toMatchObject({
    accounts: 1,
    entries: 2,
    total: '45.00',
    byAccount: [{ accountId: 'part', entries: 2, total: '45.00' }],
    changes: [{ period: '2015-03', reversed: { id: 'part:1', amount: '45.00' }, added: { amount: '90.00' } }],
  });
  expect(await tables()).toEqual(before);
});

test('with no close, an unchanged account carries on and a changed one waits on the work list', async () => {
  service = await startService({ DATABASE_URL: books.url }, ['serve'], later);
  await eventually(async () => {
    const { restatements } = (await service.request('/v1/work-list')).body;
    const waiting = { billedUnder: OLD, dueUnder: NEW, entries: 2, total: '45.00' };
    expect(restatements.items).toMatchObject([
      { accountId: 'other', ...waiting },
      { accountId: 'part', ...waiting },
    ]);
  });
  const metrics = await fetch(`${service.url}/metrics`, { headers: { authorization: `Bearer ${ADMIN_KEY}` } });
  expect(await metrics.text()).toContain('termledger_restatements_waiting 2');
  expect(await books.ledger()).toHaveLength(6);
});

test('a process with the older rules then stops settling, and says why', async () => {
  const why = `settled with engine ${NEW.engine} and filed rates ${NEW.rates}`;
  await expect(books.close('2015-03-31')).rejects.toThrow(why);
  await expect(books.settle()).rejects.toThrow(why);
  // Release 0.1.0 asks nothing first, so the database itself must refuse its settlement.
  const asOldProcess = `INSERT INTO settlements VALUES ('whole', ${OLD.engine}, ${OLD.rates}, 9, 9, '2015-03-31', 3, 2, now())`;
  await expect(books.sql(asOldProcess)).rejects.toThrow(why);
});

test('a close names the waiting accounts as failed, and posts nothing to them', async () => {
  await books.send([added('2', '2015-02-01', 'part'), disconnected('1', '2015-03-01', 'other')]);
  expect(await service.request('/v1/closes', { through: '2015-03-31' })).toMatchObject({
    status: 503,
    body: {
      failed: ['other', 'part'].map((accountId) => ({
        accountId,
        error: expect.stringContaining('would change by 45.00'),
      })),
      posted: { entries: 1, total: '90.00' },
    },
  });
  expect(await amounts('part')).toEqual(['45.00 in 2015-01', '90.00 in 2015-02']);
  expect((await service.request('/v1/accounts/part/statement?period=2015-03')).body.closed).toBe(false);
});

test('a rebuild that is killed halfway loses and doubles nothing, and the next posts what the dry run said', async () => {
  const { folded: _, ...expected } = await jsonOf('rebuild', '--dry-run');
  // Both accounts owe 45.00 more for January. One also owes March, and February and March for its late circuit.
  expect(expected).toMatchObject({ accounts: 2, entries: 7, total: '360.00' });
  const release = await books.hold('LOCK postings IN SHARE MODE');
  const killed = spawnLater('rebuild');
  await eventually(async () => expect(await books.sql(WAITING_FOR_A_LOCK)).toHaveLength(1));
  killed.child.kill('SIGKILL');
  await killed.ended;
  await release();
  expect(await jsonOf('rebuild')).toMatchObject(expected);
  expect(await jsonOf('rebuild')).toMatchObject({ entries: 0 });
  expect(await amounts('part')).toEqual([
    '45.00 in 2015-01',
    '90.00 in 2015-02',
    '-45.00 in 2015-03',
    ...Array(4).fill('90.00 in 2015-03'),
  ]);
  expect(await jsonOf('verify', '--strict')).toMatchObject({ faults: [], differences: [] });
  expect((await service.request('/v1/work-list')).body.restatements.count).toBe(0);
  expect((await service.request('/v1/closes', { through: '2015-03-31' })).status).toBe(200);
});

test('an explanation says that the rules changed, and between which versions', async () => {
  const explain = async (id: string) => (await service.request(`/v1/entries/${id}/explanation`)).body;
  const change = { from: OLD, to: NEW };
  expect(await explain('part:1')).toMatchObject({ rulesChanged: null, correctionRulesChanged: change });
  expect(await explain('part:4')).toMatchObject({ rulesChanged: change, entry: { replaces: 'part:1' } });
  expect(await explain('part:7')).toMatchObject({ rulesChanged: null, entry: { date: '2015-03-31' } });
  expect((await runLater('explain', 'part:4')).stdout).toContain(
    `Because the rules changed\n  from engine ${OLD.engine}`,
  );
});

test("a replay shows what was really billed beside what today's rules make of it", async () => {
  const [{ recordedAt }] = await books.ledger('part');
  const view = ['replay', '--account', 'part', '--on', '2015-02-28', '--known-at', recordedAt];
  expect(await jsonOf(...view)).toMatchObject({
    rules: NEW,
    total: '180.00',
    billed: { rules: OLD, closedThrough: '2015-02-28', total: '135.00' },
  });
  expect((await runLater(...view)).stdout).toMatch(
    /really billed +today's rules +difference\n(.*\n)?2015-01 +45.00 +90.00 +45.00\n/,
  );
  expect(
    fromNdjson((await runLater(...view, '--billed', '--format', 'ndjson')).stdout).map(({ amount }) => amount),
  ).toEqual(['45.00', '90.00']);
});

test('the exported events bill to the standing ledger', async () => {
  const file = join(later, 'events.ndjson');
  await books.send([{ ...voided('none', 'whole'), meta: { text: 'a "quote", a \\, a tab\t and \u0001' } }]);
  writeFileSync(file, (await runLater('export', '--events')).stdout);
  const billed = await runLater('bill', file, '--through', '2015-03-31', '--format', 'ndjson');
  expect(figures(fromNdjson(billed.stdout))).toEqual(figures(await books.ledger()));
  expect(fromNdjson(readFileSync(file)).at(-1).meta.text).toBe('a "quote", a \\, a tab\t and \u0001');
});
