import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { negate, sumAmounts } from '#money';
import { toolPath } from '../../.scripts/tools.mjs';
import { ADMIN_KEY, fromNdjson, startService, type RunningService } from '../support/termledger.js';
import { added, rate, voided } from './settling-harness.js';

// prettier-ignore
const AWKWARD = ['acme', 'Acme', 'ACME', 'a-b', 'a--b', 'a b', 'a  b', 'a:b', 'a;b, date:x', '(a)', '=1+1', '"a\\', 'Łódź', 'Lodz', '東京', '大阪'];
const NAMES = `type,accountId,kind,plan,name
receivable,,,,Assets:Trade
receivable,acme,,,Assets:Key-Accounts:1210
revenue,,,ds1-tvp,Income:4100
revenue,,adjustment,,Expenses:Credits
`;
const folder = mkdtempSync(join(tmpdir(), 'journal-'));
let service: RunningService;

const saved = (name: string, text: string) => (writeFileSync(join(folder, name), text), join(folder, name));
const send = async (...events: object[]) => expect((await service.request('/v1/events', events)).status).toBe(200);
const close = (through: string) => service.request('/v1/closes', { through });
const rowsOf = (csv: string): any[] => parse(csv, { columns: true });
const totals = async (period: string, accountId?: string) =>
  (await service.request(`/v1/totals?${new URLSearchParams({ from: period, ...(accountId && { accountId }) })}`)).body;
const journal = async (period: string) => (await service.request(`/v1/journal?period=${period}`)).body;

async function download(path: string, { body, key = ADMIN_KEY }: { body?: string; key?: string } = {}) {
  const headers = { authorization: `Bearer ${key}`, ...(body && { 'content-type': 'text/csv' }) };
  return (
    await fetch(service.url + path, { method: body === undefined ? 'GET' : 'POST', headers, body: body || undefined })
  ).text();
}

function tool(name: string, ...args: string[]) {
  const env = { ...process.env, LC_ALL: 'C.UTF-8', BEANCOUNT_DISABLE_LOAD_CACHE: '1' };
  const { status, stdout, stderr } = spawnSync(toolPath(name), args, { encoding: 'utf8', env });
  return { status, stdout, stderr };
}

const ofPlan = (type: string, effectiveOn: string, fields: object) => ({
  id: type,
  type,
  accountId: 'big',
  effectiveOn,
  planId: 'p',
  ...fields,
});

beforeAll(async () => {
  service = await startService({}, ['serve', '--role', 'api']);
  const sals = [{ element: 'sal', state: 'OR', cdl: 'secondary', quantity: 4000 }];
  await send(
    rate('r', '2020-01-01', '90.01', '*'),
    { ...rate('tvp', '2020-01-01', '', '*'), rates: [{ plan: 'ds1-tvp', element: 'sal', monthly: '100.00' }] },
    ...AWKWARD.map((accountId, at) => added('c', `2020-01-${String(at + 1).padStart(2, '0')}`, accountId)),
    ofPlan('plan.enrolled', '2020-01-01', { plan: 'ds1-tvp', termYears: 3, commitment: 4000 }),
    { ...added('c', '2020-01-01', 'big'), planId: 'p', establishedOn: '2019-01-01', elements: sals },
    {
      id: 'credit',
      type: 'adjustment.posted',
      accountId: 'acme',
      effectiveOn: '2020-01-09',
      amount: '-100.00',
      reason: 'goodwill',
      note: 'Sorry',
    },
  );
  await close('2020-01-31');
});
afterAll(async () => {
  await service.stop();
  rmSync(folder, { recursive: true });
});

/** Gives what each receivable and the revenue as a whole should hold, from the totals and not from the journal. */
async function balancesOf(period: string) {
  const balances: Record<string, string> = {};
  for (const { accountId, postings } of (await journal(period)).transactions)
    balances[postings[0].account] = (await totals(period, accountId)).total;
  const { byPlan, total } = await totals(period);
  const named = (word: string) => word[0]!.toUpperCase() + word.slice(1);
  expect(sumAmounts(Object.values(balances))).toBe(total);
  for (const { kind, plan, amount } of byPlan.filter(({ amount }) => amount !== '0.00'))
    balances[`Income:${named(kind)}:${named(plan)}`] = negate(amount);
  return balances;
}

test('hledger accepts the journal, and its balances are the totals', async () => {
  const file = join(folder, 'january.journal');
  expect(await service.run(['journal', '--period', '2020-01', '--format', 'hledger', '--out', file])).toEqual({
    status: 0,
    stdout: '',
    stderr: '',
  });
  expect(tool('hledger', '-f', file, 'check', '--strict')).toMatchObject({ status: 0, stderr: '' });
  const rows = rowsOf(tool('hledger', '-f', file, 'balance', '--flat', '--no-total', '-O', 'csv').stdout);
  const balances = Object.fromEntries(rows.map(({ account, balance }) => [account, balance.replace(' USD', '')]));
  expect(balances).toEqual(await balancesOf('2020-01'));
  expect(Object.keys(balances).filter((name) => name.startsWith('Assets:'))).toHaveLength(AWKWARD.length + 1);
  // 90.01 less the credit of 100.00, and 4,000 SALs at 100.00.
  expect(balances).toMatchObject({
    'Assets:Receivable:ID-acme': '-9.99',
    'Income:Monthly-charge:Ds1-tvp': '-400000.00',
  });
  expect(await download('/v1/journal?period=2020-01&format=hledger')).toBe(readFileSync(file, 'utf8'));
});

test('Beancount accepts the journal, and its balances are the totals to the cent', async () => {
  const text = await download('/v1/journal?period=2020-01&format=beancount');
  // Without "~ 0.00", Beancount lets a balance be a cent out.
  const check = (balances: object) => {
    const lines = Object.entries(balances).map(([name, amount]) => `2020-02-01 balance ${name} ${amount} ~ 0.00 USD\n`);
    return tool('Beancount', saved('january.beancount', `${text}\n${lines.join('')}`));
  };
  expect(check(await balancesOf('2020-01'))).toMatchObject({ status: 0, stderr: '' });
  expect(check({ 'Assets:Receivable:ID-acme': '-9.98' }).status).toBe(1);
});

test('the CSV balances, and keeps an id from being a formula', async () => {
  const rows = rowsOf((await service.run(['journal', '--period', '2020-01'])).stdout);
  const [debit, credit] = ['debit', 'credit'].map((side) => sumAmounts(rows.map((row) => row[side] || null)));
  expect(debit).toBe(credit);
  expect(rows.map(({ accountId }) => accountId)).toContain("'=1+1");
  expect(rows.filter(({ accountId }) => accountId === 'acme')).toMatchObject([
    { status: 'final', date: '2020-01-31', type: 'receivable', debit: '', credit: '9.99' },
    { kind: 'adjustment', debit: '100.00', credit: '' },
    { kind: 'monthly-charge', plan: 'month-to-month', debit: '', credit: '90.01' },
  ]);
});

test("a file gives the general ledger's names, to the command and the route alike", async () => {
  const { stdout } = await service.run([
    'journal',
    '--period',
    '2020-01',
    '--format',
    'beancount',
    '--accounts',
    saved('names.csv', NAMES),
  ]);
  for (const name of ['Assets:Trade:ID-big', 'Assets:Key-Accounts:1210', 'Income:4100', 'Expenses:Credits'])
    expect(stdout).toContain(`open ${name} USD`);
  expect(tool('Beancount', saved('named.beancount', stdout)).status).toBe(0);
  expect(await download('/v1/journal?period=2020-01&format=beancount', { body: NAMES })).toBe(stdout);
  expect(JSON.parse(await download('/v1/journal?period=2020-01', { body: '' }))).toEqual(await journal('2020-01'));
});

test.each([
  ['csv', 'type,nmae\nrevenue,x', { where: 'body, row 1', field: 'nmae' }],
  ['csv', 'type,kind,name\nrevenue,penalty,x', { where: 'body, row 2', field: 'kind' }],
  ['csv', 'type,plan,name\nreceivable,opp,x', { where: 'body, row 2', field: 'plan' }],
  [
    'csv',
    'type;plan;name\nrevenue;opp;x\n\nrevenue;opp;y',
    { where: 'body, row 4', message: expect.stringContaining('row 2') },
  ],
  ['csv', 'type,name\nrevenue,x\nreceivable,x', { where: 'body, row 3', field: 'name' }],
  ['hledger', 'type,plan,name\nrevenue,opp,(virtual)', { where: 'body, row 2', field: 'name' }],
  ['hledger', 'type,plan,name\nrevenue,opp,a  5 USD', { where: 'body, row 2', field: 'name' }],
  ['beancount', '[{"type":"revenue","plan":"opp","name":"4000 Sales"}]', { where: 'body, item 1', field: 'name' }],
])('for %s, the names %j are refused', async (format, body, problem) => {
  const answer = JSON.parse(await download(`/v1/journal?period=2020-01&format=${format}`, { body }));
  expect(answer).toMatchObject({ status: 422, errors: [problem] });
});

test("one file holds a period's lines for all accounts, and a limited key gets its own", async () => {
  const csv = await download('/v1/ledger?period=2020-01&format=csv');
  expect(sumAmounts(rowsOf(csv).map(({ amount }) => amount || null))).toBe((await totals('2020-01')).total);
  expect((await service.run(['export', '--period', '2020-01', '--format', 'csv'])).stdout).toBe(csv);
  expect(fromNdjson((await service.run(['export', '--period', '2019-12'])).stdout)).toEqual([]);

  const key = (await service.run(['keys', 'create', 'own', '--role', 'finance', '--account', 'acme'])).stdout.trim();
  for (const route of ['ledger', 'journal']) {
    const rows = rowsOf(await download(`/v1/${route}?period=2020-01&format=csv`, { key }));
    expect([...new Set(rows.map(({ accountId }) => accountId))]).toEqual(['acme']);
  }
});

test('a closed period stays as it was when its plan is converted, and then voided', async () => {
  const january = await journal('2020-01');
  const revenueOf = async (period: string) => {
    const { postings } = (await journal(period)).transactions.find(({ accountId }) => accountId === 'big');
    return Object.fromEntries(postings.slice(1).map(({ plan, amount }) => [plan, amount]));
  };
  await send(ofPlan('term.increased', '2020-02-01', { termYears: 8 }), added('c', '2020-01-01', 'late'));
  expect(await journal('2020-01')).toEqual(january);
  await close('2020-02-28');
  expect((await journal('2020-02')).status).toBe('draft');
  await close('2020-02-29');
  const february = await journal('2020-02');
  const { 'ds1-ettvp': converted, ...others } = await revenueOf('2020-02');
  expect([february.status, others]).toEqual(['final', {}]);

  await send(voided('plan.enrolled', 'big'));
  await close('2020-03-31');
  expect([await journal('2020-01'), await journal('2020-02')]).toEqual([january, february]);
  // Each reversal goes where its charge went, and three months of 4,000 SALs are billed at 90.01.
  expect(await revenueOf('2020-03')).toEqual({
    'ds1-tvp': '400000.00',
    'ds1-ettvp': negate(converted),
    'month-to-month': '-1080120.00',
  });
});
