// These tests call the routes that the console uses, without a browser.
import { sampleEvents } from '../support/sample-events.js';
import { startService, type RunningService } from '../support/termledger.js';
import { publication } from './access-harness.js';

let service: RunningService;
const get = async (path: string) => (await service.request(path)).body;

beforeAll(async () => {
  service = await startService();
  const { enrolled, oregon, washington } = sampleEvents('met');
  const met = [{ ...enrolled, effectiveOn: '2022-12-01', commitment: 2 }, oregon, washington];
  await service.request('/v1/events', [...met, ...Object.values(sampleEvents('short'))]);
  await service.request('/v1/closes', { through: '2023-03-31' });
});
afterAll(() => service.stop());

test("a plan's course runs to the end of its term, with its reviews and penalties", async () => {
  const { plan, months } = await get('/v1/accounts/short/plans/p/course?on=2023-03-31');
  expect(plan).toMatchObject({ planId: 'p', circuits: 1 });
  expect(months.slice(0, 3).map(({ month, units }) => [month, units])).toEqual([
    ['2023-01', 2],
    ['2023-02', 2],
    ['2023-03', 1],
  ]);
  expect([months.length, months.at(-1).month]).toEqual([37, '2026-01']);
  // 5.6.14(I): 181.58 x 2 SALs short x 4 months
  expect(months[12]).toMatchObject({
    review: { on: '2024-01-01', verdict: 'shortfall', counted: 1 },
    penalties: '1452.64',
  });
  expect(months[11]).toMatchObject({ commitment: 3, standing: { minimum: 3 }, review: null, penalties: null });
  expect((await service.request('/v1/accounts/short/plans/q/course')).status).toBe(404);
});

test('upcoming reviews put a plan below its band before an earlier review that will be met', async () => {
  const brief = ({ count, items }) => [
    count,
    ...items.map(({ accountId, on, penalty }) => [accountId, on, penalty?.amount]),
  ];
  const [short, met] = [
    ['short', '2024-01-01', '1452.64'],
    ['met', '2023-12-01', undefined],
  ];
  expect(brief(await get('/v1/upcoming-reviews'))).toEqual([2, short, met]);
  expect(brief(await get('/v1/upcoming-reviews?limit=1'))).toEqual([2, short]);
  expect(brief(await get('/v1/upcoming-reviews?accountId=met'))).toEqual([1, met]);
  expect((await service.request('/v1/upcoming-reviews?accountId=nobody')).status).toBe(404);
});

test("a statement's filters narrow its lines and not its total", async () => {
  const amounts = async (filter: string) => {
    const { total, lines } = await get(`/v1/accounts/short/statement?period=2023-01&${filter}`);
    return [total, ...lines.map(({ amount }) => amount)];
  };
  // 181.58 + 450.00 + 178.45 x 15/30
  expect(await amounts('search=W')).toEqual(['720.81', '450.00', '89.23']);
  expect(await amounts('kind=monthly-charge&planId=p')).toEqual(['720.81', '181.58', '89.23']);
  expect(await amounts('planId=q')).toEqual(['720.81']);
  expect(await amounts('search=%25')).toEqual(['720.81']);
});

test('a preview answers and refuses as recording would, and leaves no trace', async () => {
  const digest = await get('/v1/digest');
  const { enrolled } = sampleEvents('short');
  const events = [enrolled, sampleEvents('new').enrolled, publication('*', 'rates')];
  expect((await service.request('/v1/previews', events)).body).toMatchObject({
    accepted: 2,
    duplicates: 1,
    accounts: 2,
    isForAllAccounts: true,
    types: [
      { type: 'plan.enrolled', count: 2 },
      { type: 'rates.published', count: 1 },
    ],
  });
  for (const [event, status] of [
    [{ ...enrolled, commitment: 4 }, 409],
    [{ ...enrolled, planID: 'p' }, 422],
  ]) {
    const [preview, recording] = [
      await service.request('/v1/previews', event),
      await service.request('/v1/events', event),
    ];
    expect([preview.status, preview.body]).toEqual([status, recording.body]);
  }
  expect(await get('/v1/digest')).toEqual(digest);
});

test.each(['nothing.js', '..%2Findex.html', '..%2F..%2F..%2Fpackage.json', '%00', '%2E%2E%5Cindex.html'])(
  'the asset %s is refused as a problem',
  async (name) => {
    const { status, headers } = await service.request(`/assets/${name}`);
    expect([status >= 400 && status < 500, headers.get('content-type')]).toEqual([
      true,
      expect.stringContaining('problem'),
    ]);
  },
);
