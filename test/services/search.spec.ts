// Searching the books, and reading the ledger from its end. Amounts follow 5.7.18(A)(3).
import { sampleEvents } from '../support/sample-events.js';
import { startService, type RunningService } from '../support/termledger.js';

let service: RunningService;

const order = (accountId: string, circuitId: string, more = {}) => ({
  ...sampleEvents(accountId).oregon,
  id: `add ${circuitId}`,
  circuitId,
  ...more,
});
const described = (accountId: string, id: string, name: string, more = {}) => ({
  id,
  type: 'account.described',
  accountId,
  effectiveOn: '2020-01-01',
  name,
  ...more,
});
const search = async (q: string, more = {}, headers = {}) =>
  (await service.request(`/v1/search?${new URLSearchParams({ q, ...more })}`, undefined, headers)).body;
const circuitsFor = async (q: string, more = {}) => (await search(q, more)).circuits.map(({ circuitId }) => circuitId);
const accountsFor = async (q: string) => (await search(q)).accounts.map(({ accountId }) => accountId);
const keyFor = async (name: string, account: string) => {
  const { stdout } = await service.run(['keys', 'create', name, '--role', 'auditor', '--account', account]);
  return { authorization: `Bearer ${stdout.trim()}` };
};

const ODD_IDS = ['100%', 'a_b', 'say "x","y"', 'back\\slash', '(.*)[', 'Łódź'];
const MANY = Array.from({ length: 450 }, (_, at) => `N1${at}`);

beforeAll(async () => {
  service = await startService();
  const { disconnected, ...earlier } = sampleEvents('billed');
  const renamed = { id: 'r', type: 'circuit.renamed', accountId: 'east', effectiveOn: '2023-02-01' };
  const events = [
    ...Object.values(earlier),
    ...Object.values(sampleEvents('other')),
    described('east', 'd1', 'Former Name'),
    described('east', 'd2', 'Café Télécom', { effectiveOn: '2021-01-01', ban: '503 555-0142' }),
    described('*', 'd', 'Café Carrier'),
    order('east', '41/HCGS/100200'),
    order('west', '77/hcgs/100201', { effectiveOn: '2099-01-01' }),
    order('west', 'hcgs-voided'),
    { id: 'v', type: 'event.voided', accountId: 'west', eventId: 'add hcgs-voided' },
    order('west', 'aXb', { meta: { circuitId: 'hcgs-in-meta', odd: '\u0000' } }),
    { ...renamed, circuitId: '41/HCGS/100200', newCircuitId: 'NEW-41' },
    ...ODD_IDS.map((id) => order('odd', id)),
    ...[...MANY, 'N1'].map((id) => order('many', id)),
  ];
  expect((await service.request('/v1/events', events)).status).toBe(200);
  await service.request('/v1/closes', { accountId: 'billed', through: '2023-03-31' });
  await service.request('/v1/closes', { accountId: 'other', through: '2023-03-31' });
  await service.request('/v1/events', disconnected);
  await service.request('/v1/closes', { accountId: 'billed', through: '2023-04-30' });
});
afterAll(() => service.stop());

describe('search', () => {
  test("finds an account by today's name, its id or its BAN", async () => {
    for (const text of ['cafe TELE', 'EAS', '5035550142', '555-01']) expect(await accountsFor(text)).toEqual(['east']);
    for (const text of ['Former', 'Carrier', '%', '-']) expect(await accountsFor(text)).toEqual([]);
  });

  test('finds circuits that were never closed, across accounts, but none that is void or only in meta', async () => {
    expect((await search('Hcgs')).circuits).toMatchObject([
      { circuitId: '41/HCGS/100200', accountId: 'east', name: 'Café Télécom', since: '2023-01-01' },
      { circuitId: '77/hcgs/100201', accountId: 'west', name: null, since: '2099-01-01' },
    ]);
    expect(await circuitsFor('hcgs', { accountId: 'west' })).toEqual(['77/hcgs/100201']);
    expect([await circuitsFor('new-'), await circuitsFor('axb'), await circuitsFor('secondary')]).toEqual([
      ['NEW-41'],
      ['aXb'],
      [],
    ]);
  });

  test('takes every character as text', async () => {
    for (const [at, text] of ['%', '_', '","', '\\', '.*)[', 'Łó'].entries())
      expect(await circuitsFor(text)).toEqual([ODD_IDS[at]]);
  });

  test('gives a whole match first, and says when it left some out', async () => {
    expect(await circuitsFor('n1', { limit: '3' })).toEqual(['N1', 'N10', 'N11']);
    expect((await search('n1', { limit: '450' })).moreCircuits).toBe(true);
    expect(await search('n1', { limit: '451' })).toMatchObject({ moreCircuits: false, circuits: { length: 451 } });
  });

  test('keeps a limited key to its accounts', async () => {
    const key = await keyFor('west', 'west');
    expect((await search('hcgs', {}, key)).circuits).toMatchObject([{ accountId: 'west' }]);
    expect((await search('st', {}, key)).accounts).toMatchObject([{ accountId: 'west' }]);
  });

  test.each(['', 'a\u0000', 'x'.repeat(5_000)])('refuses text that no id can hold (%#)', async (text) => {
    expect(await search(text)).toMatchObject({ status: 422, errors: [{ field: 'q' }] });
  });

  test('the command gives the same', async () => {
    expect(JSON.parse((await service.run(['find', 'hcgs', '--format', 'json'])).stdout)).toEqual(await search('hcgs'));
    expect((await service.run(['find', '100200'])).stdout).toMatch(/41\/HCGS\/100200 +east +Café Télécom +2023-01-01/);
    expect((await service.run(['find', 'zzz'])).stdout).toBe('No account or circuit matches "zzz".\n');
  });
});

describe('the ledger', () => {
  async function idsOf(query: string, headers = {}) {
    const ids: string[] = [];
    for (let after = ''; ;) {
      const { body } = await service.request(`/v1/ledger?limit=3&${query}&after=${after}`, undefined, headers);
      if (body.entries.length === 0) return ids;
      ids.push(...body.entries.map(({ id }) => id));
      after = body.next;
    }
  }

  test.each([
    '',
    'accountId=billed',
    'period=2023-03',
    'kind=monthly-charge&planId=p',
    'accountId=billed&circuitId=wa',
  ])('newest first is the usual order reversed: %s', async (query) => {
    const usual = await idsOf(query);
    expect(usual.length).toBeGreaterThan(3);
    expect(await idsOf(`${query}&order=newest`)).toEqual(usual.reverse());
  });

  test('newest first keeps a limited key to its accounts', async () => {
    expect(await idsOf('order=newest', await keyFor('other', 'other'))).toEqual(
      (await idsOf('accountId=other')).reverse(),
    );
  });

  test('names what has since been reversed, only when asked', async () => {
    const statement = '/v1/accounts/billed/statement?period=2023-03';
    expect((await service.request(statement)).body.lines[1]).not.toHaveProperty('reversedBy');
    const { lines } = (await service.request(`${statement}&withReversals=true`)).body;
    const reversal = (await service.ledger('billed')).find(({ amount }) => amount === '-178.45');
    expect(lines.map(({ amount, reversedBy }) => [amount, reversedBy])).toEqual([
      ['181.58', null],
      ['178.45', reversal.id],
    ]);
    const { stdout } = await service.run(['statement', '--account', 'billed', '--period', '2023-03']);
    expect(stdout).toContain(`reversed by ${reversal.id}`);
  });

  test('the statement command tells a month not yet billed from a bill of nothing', async () => {
    const statementFor = async (period: string) =>
      (await service.run(['statement', '--account', 'billed', '--period', period])).stdout;
    const ahead = await statementFor('2023-05');
    expect(ahead).toContain('not billed yet');
    expect(ahead).not.toContain('0.00');
    expect(await statementFor('2022-12')).toMatch(/Total +0\.00/);
  });
});
