import { parse } from 'csv-parse/sync';
import { queryOnce } from '../support/index.js';
import { sampleEvents } from '../support/sample-events.js';
import { ADMIN_KEY, spawnCommand, startService, type RunningService } from '../support/termledger.js';

let service: RunningService;
const get = async (path: string) => (await service.request(path)).body;
const sum = (sql: string) => queryOnce(service.settings.DATABASE_URL!, sql);
const rowsOf = (csv: string): any[] => parse(csv, { columns: true });
const download = (path: string) => fetch(service.url + path, { headers: { authorization: `Bearer ${ADMIN_KEY}` } });
const matching = (entries: any[], filter: object) =>
  entries.filter((entry) => Object.entries(filter).every(([key, value]) => entry[key] === value));

async function post(path: string, body: unknown) {
  const { status, body: answer } = await service.request(path, body);
  if (status >= 300) throw new Error(JSON.stringify(answer));
}

async function follow(path: string, key: string, after = '') {
  const found = [];
  for (;;) {
    const page = await get(`${path}&after=${after}`);
    if (page[key].length === 0) return { found, next: page.next };
    found.push(...page[key]);
    after = page.next;
  }
}

const ODD = '=odd/\u00f1 "co"';
const MANY = 2_050;

beforeAll(async () => {
  service = await startService();
  const [acme, bolt, quit, turn, gone, odd, wide] = ['acme', 'bolt', 'quit', 'turn', 'gone', ODD, 'wide'].map(
    sampleEvents,
  );
  const cancelled = { id: 'x', type: 'plan.cancelled', accountId: 'quit', effectiveOn: '2023-04-01', planId: 'p' };
  const planless = {
    ...sampleEvents('solo').oregon,
    planId: undefined,
    elements: [{ element: 'channel-termination', zone: 1 }],
  };
  await post('/v1/events', [
    ...[acme.enrolled, acme.oregon, acme.washington, ...Object.values(bolt), quit.enrolled, quit.oregon, cancelled],
    ...[turn.enrolled, turn.oregon, gone.enrolled, gone.oregon, planless],
    ...[odd.enrolled, { ...odd.oregon, circuitId: '@sum,1' }, wide.enrolled],
    ...Array.from({ length: MANY }, (_, n) => ({
      ...wide.oregon,
      id: `c${n}`,
      circuitId: `c${n}`,
      effectiveOn: '2023-04-01',
    })),
  ]);
  await post('/v1/closes', { through: '2023-03-31' });
  await post('/v1/events', [
    acme.disconnected,
    { id: 'x', type: 'event.voided', accountId: 'gone', eventId: 'e1' },
    { ...turn.enrolled, id: 'x', supersedes: 'e1', plan: 'ds3-tvp', commitment: 20 },
  ]);
  await post('/v1/closes', { through: '2023-04-30' });
}, 60_000);
afterAll(() => service.stop());

describe('a statement', () => {
  const path = (accountId: string, period: string) =>
    `/v1/accounts/${encodeURIComponent(accountId)}/statement?period=${period}`;
  const command = (accountId: string, ...more: string[]) =>
    service.run(['statement', '--account', accountId, '--period', '2023-04', ...more]);

  test('shows corrections apart, each line with its entry', async () => {
    const statement = await get(path('acme', '2023-04'));
    // March's $178.45 is reversed, and 10 of its 30 days are billed instead.
    expect(statement).toMatchObject({
      closed: true,
      charges: '181.58',
      penalties: '0.00',
      corrections: '-118.97',
      total: '62.61',
    });
    expect(statement.totals).toEqual([
      { section: 'charges', planId: 'p', kind: 'monthly-charge', count: 1, amount: '181.58' },
      { section: 'corrections', planId: 'p', kind: 'monthly-charge', count: 2, amount: '-118.97' },
    ]);
    expect(statement.lines).toMatchObject([
      { section: 'charges', circuitId: 'or', date: '2023-04-30', amount: '181.58' },
      { section: 'corrections', circuitId: 'wa', date: '2023-03-31', amount: '-178.45' },
      { section: 'corrections', circuitId: 'wa', date: '2023-03-31', amount: '59.48' },
    ]);
    const ledger = await service.ledger('acme');
    for (const { entryId, section, ...line } of statement.lines)
      expect(ledger.find(({ id }) => id === entryId)).toMatchObject(line);
  });

  test('shows penalties, and charges that lack a rate', async () => {
    // 5.6.14(O): 3 SALs x $181.58 x (50% x 9 months + 10% x 24 months).
    expect(await get(path('quit', '2023-04'))).toMatchObject({
      penalties: '3758.71',
      total: '3758.71',
      lines: [
        { section: 'charges', kind: 'unrated', planId: null, amount: null },
        { section: 'penalties', kind: 'termination-liability', amount: '3758.71' },
      ],
    });
  });

  test("has the ledger's total for every account and period", async () => {
    const sums = await sum(
      'SELECT account_id, period, sum(amount) AS total FROM ledger WHERE amount IS NOT NULL GROUP BY 1, 2',
    );
    expect(sums.length).toBeGreaterThan(20);
    for (const { account_id, period, total } of sums)
      expect(await get(`${path(account_id, period)}&limit=1`)).toMatchObject({ period, total });
  });

  test('has the same lines in pages, as CSV and from the command', async () => {
    const [{ found }, csv, json, written] = await Promise.all([
      follow(`${path('wide', '2023-04')}&limit=700`, 'lines'),
      download(`${path('wide', '2023-04')}&format=csv&limit=1`),
      command('wide', '--format', 'json'),
      command('wide', '--format', 'csv'),
    ]);
    expect(found.map(({ circuitId }) => circuitId)).toEqual(Array.from({ length: MANY }, (_, n) => `c${n}`).sort());
    expect(JSON.parse(json.stdout)).toMatchObject({ total: '372239.00', lines: found }); // 2,050 x $181.58
    expect(csv.headers.get('content-type')).toBe('text/csv; charset=utf-8');
    expect(await csv.text()).toBe(written.stdout);
    expect(rowsOf(written.stdout).map(({ entryId }) => entryId)).toEqual(found.map(({ entryId }) => entryId));
  });

  test("keeps users' text as text in CSV, and negative amounts as numbers", async () => {
    const rows = async (accountId: string) =>
      rowsOf(await (await download(`${path(accountId, '2023-04')}&format=csv`)).text());
    expect(await rows(ODD)).toMatchObject([{ circuitId: "'@sum,1", entryId: expect.stringContaining(`'${ODD}:`) }]);
    expect((await rows('acme')).map(({ amount }) => amount)).toEqual(['181.58', '-178.45', '59.48']);
  });

  test('ends quietly when its reader leaves early', async () => {
    const args = ['statement', '--account', 'wide', '--period', '2023-04', '--format', 'csv'];
    const { child, ended } = spawnCommand(args, service.settings);
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
  });

  test('is a table by default', async () => {
    const { status, stdout } = await command('acme');
    expect(status).toBe(0);
    expect(stdout).toMatch(/^Statement of acme for 2023-04 \(closed\)\n\nCharges\n/);
    expect(stdout).toMatch(/Corrections to earlier months\n.*\np +wa .* -178.45 +acme:\d+ +reverses acme:\d+\n/);
    expect(stdout).toMatch(/\nTotal +62.61\n$/);
  });

  test('is refused for an unknown account, a bad period or a bad cursor', async () => {
    expect((await service.request(path('nobody', '2023-04'))).status).toBe(404);
    expect((await service.request(`${path('nobody', '2023-04')}&format=csv`)).status).toBe(404);
    expect(await command('nobody')).toMatchObject({
      status: 2,
      stdout: '',
      stderr: 'error: There is no account "nobody"\n',
    });
    expect(await get(path('acme', '2023-13'))).toMatchObject({ status: 422, errors: [{ field: 'period' }] });
    for (const after of ['x', '999-0'])
      expect(await get(`${path('acme', '2023-04')}&after=${after}`)).toMatchObject({ errors: [{ field: 'after' }] });
  });
});

describe('totals', () => {
  test('totals equal the sums of the ledger, with corrections apart', async () => {
    const { totals, total } = await get('/v1/totals?from=2023-01&to=2023-04');
    expect(totals).toEqual(
      await sum(`SELECT period, kind, to_char(date, 'YYYY-MM') < period AS correction, count(*)::int,
      round(coalesce(sum(amount), 0), 2) AS amount FROM ledger GROUP BY 1, 2, 3 ORDER BY 1, 3, 2`),
    );
    expect([{ total }]).toEqual(await sum('SELECT sum(amount) AS total FROM ledger'));
    expect(totals.some(({ correction }) => correction)).toBe(true);
  });

  test('are split by the present kind of plan', async () => {
    const { byPlan } = await get('/v1/totals?from=2023-02');
    expect(byPlan.map(({ plan, count, amount }) => [plan, count, amount])).toEqual([
      ['ds1-tvp', 6, '1083.22'], // 4 x $181.58 + 2 x $178.45
      ['ds3-tvp', 1, '181.58'],
      ['month-to-month', 1, '150.00'],
      ['withdrawn', 1, '181.58'],
    ]);
  });

  test('come from the command in each format', async () => {
    const run = (...more: string[]) => service.run(['totals', '--period', '2023-04', ...more]);
    const [table, csv, json, backwards] = await Promise.all([
      run('--account', 'acme'),
      run('--account', 'acme', '--format', 'csv'),
      run('--to', '2023-05', '--format', 'json'),
      run('--to', '2023-03'),
    ]);
    expect(table.stdout).toMatch(/ds1-tvp +monthly-charge \(correction\) +2 +-118.97\n\nTotal 62.61\n$/);
    expect(csv.stdout.split('\n')).toEqual([
      'period,plan,kind,correction,count,amount',
      '2023-04,ds1-tvp,monthly-charge,false,1,181.58',
      '2023-04,ds1-tvp,monthly-charge,true,2,-118.97',
      '',
    ]);
    expect(JSON.parse(json.stdout)).toEqual(await get('/v1/totals?from=2023-04&to=2023-05'));
    expect(backwards).toMatchObject({ status: 2, stderr: 'error: --to: must not be before --period\n' });
  });
});

describe('the ledger', () => {
  test.each([{ period: '2023-04' }, { kind: 'monthly-charge' }, { planId: 'p', circuitId: 'wa' }])(
    'of one account, filtered by %j, is the same in pages and as CSV',
    async (filter) => {
      const path = `/v1/ledger?accountId=acme&limit=2&${new URLSearchParams(filter as any)}`;
      const { found } = await follow(path, 'entries');
      expect(found).toEqual(matching(await service.ledger('acme'), filter));
      expect(found).not.toEqual([]);
      const rows = rowsOf(await (await download(`${path}&format=csv`)).text());
      expect(rows).toMatchObject(found.map(({ id, amount, hash }) => ({ id, amount: amount ?? '', hash })));
    },
  );

  test.each([
    [{ period: '2023-01' }, 1],
    [{ kind: 'termination-liability' }, 1],
    [{ planId: 'p', circuitId: 'wa' }, 3],
    [{ kind: 'monthly-charge', period: '2023-04' }, 700],
  ])('of all accounts, filtered by %j, neither skips nor repeats', async (filter, limit) => {
    const { found } = await follow(`/v1/ledger?limit=${limit}&${new URLSearchParams(filter as any)}`, 'entries');
    expect(found).toEqual(matching((await get('/v1/ledger?limit=10000')).entries, filter));
    expect(found).not.toEqual([]);
  });

  test('streams more CSV than one batch holds', async () => {
    const rows = rowsOf(await (await download('/v1/ledger?accountId=wide&format=csv')).text());
    expect(rows.length).toBeGreaterThan(MANY);
    expect(rows.map(({ id }) => id)).toEqual((await service.ledger('wide')).map(({ id }) => id));
  });

  test.each([
    ['format=csv', 'accountId'],
    ['kind=charge', 'kind'],
    ['period=2023-04&after=7', 'after'],
  ])('refuses %s', async (query, field) => {
    expect(await get(`/v1/ledger?${query}`)).toMatchObject({ status: 422, errors: [{ field }] });
  });
});

test('accounts are paged and searched, and their plans are described', async () => {
  expect(await get('/v1/accounts?limit=1&after=acme')).toMatchObject({
    accounts: [{ accountId: 'bolt' }],
    next: 'bolt',
  });
  expect((await get('/v1/accounts?prefix=bo')).accounts).toMatchObject([
    { accountId: 'bolt', plans: [{ plan: 'ds1-tvp' }] },
  ]);
  expect(JSON.stringify((await get('/openapi.json')).paths['/v1/accounts'])).toContain('"nextReviewOn"');
});

test('cursors hold while more is posted', async () => {
  const statement = '/v1/accounts/bolt/statement?period=2023-05';
  const feed = '/v1/ledger?circuitId=new&limit=1';
  const added = { ...sampleEvents('bolt').washington, id: 'new', circuitId: 'new', effectiveOn: '2023-05-01' };
  const before = await follow(feed, 'entries');
  expect(before.found).toEqual([]);
  await post('/v1/events', [added]);
  await post('/v1/closes', { through: '2023-05-30', accountId: 'bolt' });
  const open = await get(statement);
  expect(open).toMatchObject({ closed: false, total: '450.00', lines: [{ kind: 'nonrecurring-charge' }] });

  await post('/v1/closes', { through: '2023-05-31', accountId: 'bolt' });
  expect(await get(`${statement}&after=${open.next}`)).toMatchObject({ closed: false, total: '450.00', lines: [] });
  expect(await get(statement)).toMatchObject({ closed: true, total: '810.03' }); // $450.00 + $178.45 + $181.58
  expect((await follow(feed, 'entries', before.next)).found).toMatchObject([
    { amount: '450.00' },
    { amount: '178.45' },
  ]);
});
