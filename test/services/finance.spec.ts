import { queryOnce } from '../support/index.js';
import { sampleEvents } from '../support/sample-events.js';
import { startService, type RunningService } from '../support/termledger.js';

let service: RunningService;
const get = async (path: string) => (await service.request(path)).body;

beforeAll(async () => {
  service = await startService();
  const [acme, bolt] = [sampleEvents('acme'), sampleEvents('bolt')];
  await service.request('/v1/events', [acme.enrolled, acme.oregon, acme.washington, ...Object.values(bolt)]);
  await service.request('/v1/closes', { through: '2023-03-31' });
  await service.request('/v1/events', [acme.disconnected]);
  await service.request('/v1/closes', { through: '2023-04-30' });
}, 60_000);
afterAll(() => service.stop());

test('totals equal the sums of the ledger, with corrections apart', async () => {
  const { totals, total } = await get('/v1/totals?from=2023-01&to=2023-04');
  const sum = (sql: string) => queryOnce(service.settings.DATABASE_URL!, sql);
  expect(totals).toEqual(
    await sum(`SELECT period, kind, to_char(date, 'YYYY-MM') < period AS correction, count(*)::int,
      round(coalesce(sum(amount), 0), 2) AS amount FROM ledger GROUP BY 1, 2, 3 ORDER BY 1, 3, 2`),
  );
  expect([{ total }]).toEqual(await sum('SELECT sum(amount) AS total FROM ledger'));
  expect(totals.some(({ correction }) => correction)).toBe(true);
});

test.each([{ period: '2023-04' }, { kind: 'monthly-charge' }, { planId: 'p', circuitId: 'wa' }])(
  'pages filtered by %j neither skip nor repeat',
  async (filter) => {
    const path = `/v1/ledger?accountId=acme&limit=2&${new URLSearchParams(filter as any)}`;
    const found = [];
    for (let page = await get(path); page.entries.length > 0; page = await get(`${path}&after=${page.next}`))
      found.push(...page.entries);
    const all = await service.ledger('acme');
    expect(found).toEqual(all.filter((entry) => Object.entries(filter).every(([key, value]) => entry[key] === value)));
    expect(found).not.toEqual([]);
  },
);

test('accounts are paged and searched', async () => {
  expect(await get('/v1/accounts?limit=1')).toMatchObject({ accounts: [{ accountId: 'acme' }], next: 'acme' });
  expect((await get('/v1/accounts?prefix=bo')).accounts).toMatchObject([{ accountId: 'bolt' }]);
});
