import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { standingEntries } from '#contract';
import { CHANGED_RETRIES, RETRIES } from '../rules/retries.given.js';
import { fromNdjson, ROOT, runCommand, startService, toNdjson, type RunningService } from '../support/termledger.js';
import { publication, voidOf } from './access-harness.js';

const [CIRCUIT, TYPO, FIXED] = ['circuit.ndjson', 'typo.csv', 'fixed.csv'].map(
  (name) => `test/mistakes/rate-fix-${name}`,
);
const FLAGS = ['--rates-account', 'acme', '--rates-effective-on', '2024-01-01'];
const BILL = ['--through', '2024-02-29', '--format', 'ndjson'];
const ZONE_1 = { plan: 'month-to-month', service: 'ds1', element: 'channel-termination', zone: 1 };
const ZONE_1_QUERY = 'plan=month-to-month&service=ds1&element=channel-termination&zone=1&charge=monthly';

let service: RunningService;
beforeAll(async () => void (service = await startService({}, ['serve', '--role', 'api'])));
afterAll(() => service.stop());

const monthlyIn = (entries: any[]) =>
  entries.filter(({ kind }) => kind === 'monthly-charge').map(({ amount }) => amount);
const tableOf = (monthly: string, zone = 1) =>
  `plan,service,element,zone,monthly\nmonth-to-month,ds1,channel-termination,${zone},${monthly}\n`;
const post = async (path: string, accountId: string, table: string, query = '') =>
  (
    await service.request(`${path}?ratesAccount=${accountId}&ratesEffectiveOn=2024-01-01${query}`, table, {
      'content-type': 'text/csv',
    })
  ).body;
const send = (accountId: string, monthly: string, query = '') => post('/v1/events', accountId, tableOf(monthly), query);
const ratesOf = async (query: string) => (await service.request(`/v1/rates?${query}`)).body.rates;
const rateOf = async (accountId: string, on = '2024-01-01') =>
  (await ratesOf(`accountId=${accountId}&on=${on}&${ZONE_1_QUERY}`))[0];

/** The id that release 0.1.0 gave such a table. */
const firstReleaseId = (monthly: string) =>
  `rates-2024-01-01-${createHash('sha256')
    .update(JSON.stringify([{ ...ZONE_1, monthly }]))
    .digest('hex')
    .slice(0, 12)}`;

describe('a corrected table', () => {
  test.each([
    [[TYPO, FIXED], '170.00', false],
    [[FIXED, TYPO], '1700.00', false],
    [[TYPO, FIXED, FIXED], '170.00', false],
    [[TYPO, FIXED, TYPO], '170.00', true],
  ])('bill %j charges %s a month', async (tables, amount, warns) => {
    const { stdout, stderr } = await runCommand(['bill', CIRCUIT, ...tables, ...FLAGS, ...BILL]);
    expect(monthlyIn(fromNdjson(stdout))).toEqual([amount, amount]);
    expect(stderr.includes('still overrides it')).toBe(warns);
  });

  test('corrects closed months, and its preview, its quote, an export in any order and verify agree', async () => {
    await service.run(['import', CIRCUIT, TYPO, ...FLAGS]);
    await service.request('/v1/closes', { through: '2024-02-29', accountId: 'acme' });
    // Two months, at 170.00 in place of 1,700.00.
    for (const path of ['/v1/previews', '/v1/quotes'])
      expect((await post(path, 'acme', tableOf('170.00'), '&through=2024-02-29')).total).toBe('-3060.00');
    const quoted = await runCommand([
      'quote',
      FIXED,
      ...FLAGS,
      '--through',
      '2024-02-29',
      '--format',
      'json',
      '--against',
      CIRCUIT,
      TYPO,
    ]);
    expect(JSON.parse(quoted.stdout).total).toBe('-3060.00');

    expect((await service.run(['import', FIXED, ...FLAGS])).stdout).toContain('Recorded 1 event');
    const again = await service.run(['import', TYPO, FIXED, ...FLAGS]);
    expect(again.stdout).toContain('Recorded 0 events; skipped 2 duplicates');
    expect(again.stderr.match(/duplicate of "(.+?)".*so "(.+?)" of the same day/g)).toHaveLength(1);
    expect(monthlyIn([...standingEntries(await service.ledger('acme'))])).toEqual(['170.00', '170.00']);

    const events = fromNdjson((await service.run(['export', '--events'])).stdout);
    for (const input of [events, events.toReversed()]) {
      const { stdout } = await runCommand(['bill', FIXED, '-', ...FLAGS, ...BILL], {}, toNdjson(input));
      expect(monthlyIn(fromNdjson(stdout))).toEqual(['170.00', '170.00']);
    }
    const copied = events.toReversed().map((event) => ({ ...event, accountId: 'copy' }));
    for (const event of copied) await service.request('/v1/events', event);
    expect((await rateOf('copy')).rate).toBe('170.00');
    expect((await service.request('/v1/verifications', {})).body.faults).toEqual([]);
  });

  test('wins over HTTP whatever its rows hash to, also after a named publication', async () => {
    await service.request('/v1/events', publication('many', 'z', { effectiveOn: '2024-01-01' }));
    for (let dollars = 100; dollars < 112; dollars++) {
      expect(await send('many', `${dollars}.00`)).toMatchObject({ accepted: 1 });
      expect(await rateOf('many')).toMatchObject({ rate: `${dollars}.00`, eventId: firstReleaseId(`${dollars}.00`) });
    }
    expect((await send('many', '100.00')).warnings).toEqual([
      expect.stringContaining(`so "${firstReleaseId('111.00')}"`),
    ]);
    await send('many', '100.00', '&ratesId=back');
    expect(await rateOf('many')).toMatchObject({ rate: '100.00', eventId: 'back' });
  });

  test('gets a revision of its own when several arrive at once', async () => {
    await Promise.all(['1', '2', '3', '4', '5'].map((monthly) => send('race', monthly)));
    const events = fromNdjson((await service.run(['export', '--events', '--account', 'race'])).stdout);
    expect(events.map(({ revision }) => revision?.number)).toEqual([undefined, 1, 2, 3, 4]);
  });

  test('is a duplicate of the event that the first release made of it, and the other way round', async () => {
    const eventOf = (monthly: string) =>
      publication('old', firstReleaseId(monthly), { effectiveOn: '2024-01-01', rates: [{ ...ZONE_1, monthly }] });
    await service.request('/v1/events', [eventOf('170.00'), eventOf('1700.00')]);
    for (const monthly of ['170.00', '1700.00'])
      expect(await send('old', monthly)).toMatchObject({ accepted: 0, duplicates: 1 });
    await send('old', '171.00');
    expect((await service.request('/v1/events', eventOf('171.00'))).body).toMatchObject({ duplicates: 1 });
    expect((await rateOf('old')).rate).toBe('171.00');
  });

  test('keeps its place while it is held, and its retry is a duplicate', async () => {
    await service.request('/v1/events', publication('late', 'first'));
    await service.request('/v1/closes', { through: '2024-12-31', accountId: 'late' });
    const settings = { ...service.settings, TERMLEDGER_HOLD_DAYS: '30' };
    const args = ['--rates-account', 'late', '--rates-effective-on', '2024-01-01', '--format', 'json'];
    const sent = async (file: string) => JSON.parse((await runCommand(['import', file, ...args], settings)).stdout);
    for (const file of [TYPO, FIXED]) expect(await sent(file)).toMatchObject({ held: 1 });
    expect(await sent(FIXED)).toMatchObject({ held: 0, duplicates: 1 });
    const { holds } = (await service.request('/v1/holds?accountId=late')).body;
    for (const { id } of holds.toReversed()) await service.request(`/v1/holds/${id}/release`, {});
    expect((await rateOf('late')).rate).toBe('170.00');
  });

  test('warns of a repeat only if it is void or overridden', async () => {
    await send('repeat', '170.00');
    await post('/v1/events', 'repeat', tableOf('180.00', 2));
    await send('repeat', '175.00');
    await service.request('/v1/events', voidOf('repeat', firstReleaseId('175.00')));
    expect((await send('repeat', '170.00')).warnings ?? []).toEqual([]);
    expect((await send('repeat', '175.00')).warnings).toEqual([expect.stringContaining('is void')]);
    expect((await rateOf('repeat')).rate).toBe('170.00');
  });
});

test('the log takes a retry that spells out a default as a duplicate, and keeps the first as it came', async () => {
  await service.request(
    '/v1/events',
    RETRIES.map(([, bare]) => bare),
  );
  const logged = async () => (await service.run(['export', '--events', '--account', 'a'])).stdout;
  const before = await logged();
  expect(before).not.toContain('billing');
  expect(
    (
      await service.request(
        '/v1/events',
        RETRIES.map(([, , spelt]) => spelt),
      )
    ).body,
  ).toMatchObject({ accepted: 0, duplicates: RETRIES.length });
  expect(await logged()).toBe(before);
  for (const [, bare, changed] of CHANGED_RETRIES) {
    await service.request('/v1/events', bare);
    expect((await service.request('/v1/events', changed)).status).toBe(409);
  }
  const retry = readFileSync(join(ROOT, 'test/mistakes/retry-with-default.ndjson'), 'utf8').replaceAll('acme', 'retry');
  expect((await service.run(['import', '-'], retry)).stdout).toContain('Recorded 1 event; skipped 1 duplicate.');
});

describe('the rates in force', () => {
  const sal = { plan: 'month-to-month', element: 'sal', monthly: '300.00' };
  const events = [
    publication('*', 'all', { effectiveOn: '2030-01-01', rates: [{ ...ZONE_1, monthly: '200.00' }, sal] }),
    publication('own', '=mine', { effectiveOn: '2030-02-01' }),
    publication('own', 'wrong', { effectiveOn: '2030-03-01', rates: [{ ...ZONE_1, monthly: '1.00' }] }),
    voidOf('own', 'wrong'),
  ];
  beforeAll(() => service.request('/v1/events', events));

  test('name the filed table and clause, with no database', async () => {
    const filters = '--plan ds1-tvp --term-years 5 --level 61 --state OR --cdl secondary --charge monthly'.split(' ');
    const { stdout } = await runCommand(['rates', '--filed', ...filters], {
      DATABASE_URL: 'postgres://127.0.0.1/unused',
    });
    expect(stdout).toMatch(/ds1-tvp +5 +61 +ds1 +sal +OR .*monthly +153\.40 +DS1 Term Volume 5\.7\.18\(A\)\(4\)\n/);
  });

  test("follow the day, and put an account's own before the general and the filed", async () => {
    expect(await rateOf('own', '2029-12-31')).toMatchObject({
      origin: 'filed',
      table: 'Access Service',
      eventId: null,
    });
    expect(await rateOf('own', '2030-01-31')).toMatchObject({
      rate: '200.00',
      source: 'general:all',
      since: '2030-01-01',
    });
    expect(await rateOf('own', '2030-03-01')).toMatchObject({
      rate: '144.00',
      source: 'event:=mine',
      origin: 'account',
    });
    expect(await rateOf('*', '2030-03-01')).toMatchObject({ rate: '200.00', origin: 'general' });
  });

  test('include derived OPP rates, and published ones that no filed row has', async () => {
    const general = await ratesOf('on=2030-01-01&origin=general&state=OR');
    expect(general).toEqual([expect.objectContaining({ element: 'sal', rate: '300.00', eventId: 'all' })]);
    // 2.11.1.1(A)(2): 5%, 15% and 25% off 200.00.
    expect((await ratesOf('on=2030-01-01&origin=general&plan=opp')).map(({ rate }: any) => rate)).toEqual([
      '190.00',
      '170.00',
      '150.00',
    ]);
  });

  test('are the same from the route, the database and files, and safe in a spreadsheet', async () => {
    const args = ['rates', '--account', 'own', '--on', '2030-03-01', '--format'];
    const rates = await ratesOf('accountId=own&on=2030-03-01');
    expect(JSON.parse((await service.run([...args, 'json'])).stdout).rates).toEqual(rates);
    const csv = (await runCommand([...args, 'csv', '-'], {}, toNdjson(events))).stdout;
    expect(csv).toContain("monthly,144.00,account,event:=mine,,,'=mine,2030-02-01\n");
    const headers = { authorization: `Bearer ${service.settings.TERMLEDGER_ADMIN_KEY}` };
    expect(
      await (await fetch(`${service.url}/v1/rates?accountId=own&on=2030-03-01&format=csv`, { headers })).text(),
    ).toBe(csv);
  });

  test.each([
    ['accountId=nobody', 404],
    ['zone=4', 422],
    ['state=Oregon', 422],
    ['electronics=maybe', 422],
  ])('refuse %s', async (query, status) => {
    expect((await service.request(`/v1/rates?${query}`)).status).toBe(status);
  });
});
