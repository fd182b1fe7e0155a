import { LIMITS } from '#contract';
import { queryOnce } from '../support/index.js';
import { startService, toNdjson, type RunningService } from '../support/termledger.js';
import { added, rate } from './settling-harness.js';

// The largest inputs below would need more heap than this if they were parsed before they were measured.
const HEAP_MEGABYTES = 512;

let service: RunningService;
const good = added('good', '2015-01-01');
const withFields = (fields) => [good, { ...added('bad', '2015-01-01'), ...fields }];
const withElement = (keys) => withFields({ elements: [{ element: 'sal', ...keys }] });
const nested = (depth) => JSON.parse(`${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`);
const many = (count, item) => Array(count).fill(item);
const circuits = (count, accountId = 'a') =>
  Array.from({ length: count }, (_, at) => added(`c${at}`, '2015-01-01', accountId));
const publication = (rows) => ({
  ...rate('r', '2015-01-01', '1.00'),
  rates: many(rows, { plan: 'opp', monthly: '1.00' }),
});
const HEADER = 'id,type,accountId,effectiveOn\n';

const storedEvents = async () =>
  (await queryOnce(service.settings.DATABASE_URL!, 'SELECT count(*)::int FROM events'))[0].count;

beforeAll(async () => {
  service = await startService({ NODE_OPTIONS: `--max-old-space-size=${HEAP_MEGABYTES}` }, ['serve', '--role', 'api']);
});
afterAll(() => service.stop());

test.each([
  ['an impossible date', () => withFields({ effectiveOn: '2015-02-30' }), 422, /effectiveOn: .*2015-02-30/],
  [
    'a negative quantity',
    () => withElement({ quantity: -1 }),
    422,
    /elements\[0\].quantity: must be a whole number from 1/,
  ],
  ['a misspelt field', () => withFields({ planID: 'p' }), 422, /planID: is not a known field/],
  ['a NUL in an id', () => withFields({ circuitId: 'a\0b' }), 422, /circuitId: .*NUL/],
  ['cut-off JSON', () => JSON.stringify(withFields({})).slice(0, -9), 422, /is not valid JSON/],
  ['too large a quantity', () => withElement({ quantity: LIMITS.quantity + 1 }), 422, /quantity: .* to 100000/],
  [
    'too long an id',
    () => withFields({ id: 'x'.repeat(LIMITS.idLength + 1) }),
    422,
    /id: must be at most 200 characters/,
  ],
  ['a huge date', () => withFields({ effectiveOn: '1 '.repeat(2_000_000) }), 422, /effectiveOn: /],
  ['a huge string', () => withFields({ id: 'x'.repeat(60_000_000) }), 422, /an event of more than 8388608 bytes/],
  [
    'too many elements',
    () => withFields({ elements: many(201, { element: 'sal' }) }),
    422,
    /elements: must have at most 200/,
  ],
  ['a million elements', () => withFields({ elements: many(1_000_000, {}) }), 422, /more than 300000 values/],
  ['too many rate rows', () => publication(LIMITS.rowsPerPublication + 1), 422, /rates: must have at most 20000 rows/],
  [
    'too much meta',
    () => withFields({ meta: { note: 'x'.repeat(LIMITS.metaBytes) } }),
    422,
    /meta: must be at most 65536 bytes/,
  ],
  [
    'meta nested too deep',
    () => withFields({ meta: nested(LIMITS.metaDepth + 1) }),
    422,
    /meta: must nest at most 32 deep/,
  ],
  ['endless nesting', () => `[{"meta":${'['.repeat(4_000_000)}`, 422, /nests more than 64 deep/],
  ['too many events', () => toNdjson(circuits(LIMITS.eventsPerRequest + 1)), 413, /more than 100000 events/],
  ['two million empty events', () => `[${'{},'.repeat(2_000_000)}{}]`, 413, /more than 100000 events/],
  ['twenty million empty events', () => `[${'{},'.repeat(20_000_000)}{}]`, 413, /more than 5000000 values/],
  ['sixty million empty cells', () => HEADER + ','.repeat(60_000_000), 413, /more than 5000000 values/],
  ['many short rows', () => HEADER + 'x\n'.repeat(20_000), 422, /row 2: has 1 cells/],
  ['a million bad rows', () => HEADER + 'x,y,z,w\n'.repeat(1_000_000), 413, /more than \d+ rows/],
])('%s is refused by name, with nothing stored', async (_, body, status, detail) => {
  const answer = await service.request('/v1/events', body());
  expect([answer.status, answer.body.detail]).toEqual([status, expect.stringMatching(detail)]);
  expect(await storedEvents()).toBe(0);
});

test.each([
  ['looks too far ahead', '?through=2100-01-01', () => good, 422, /15 years ahead/],
  [
    'has too many accounts',
    '',
    () => Array.from({ length: 1001 }, (_, at) => added('c', '2015-01-01', `a${at}`)),
    413,
    /at most 1000 accounts/,
  ],
])('a quote that %s is refused', async (_, query, body, status, detail) => {
  const answer = await service.request(`/v1/quotes${query}`, body());
  expect([answer.status, answer.body.detail]).toEqual([status, expect.stringMatching(detail)]);
});

test('what is at each limit is taken, under the same cap', async () => {
  const largest = [
    {
      ...added('wide', '2015-01-01'),
      elements: many(LIMITS.elementsPerCircuit, { element: 'sal', quantity: LIMITS.quantity }),
    },
    { ...added('deep', '2015-01-01'), id: 'x'.repeat(LIMITS.idLength), meta: nested(LIMITS.metaDepth) },
    publication(LIMITS.rowsPerPublication),
  ];
  const events = [...largest, ...circuits(LIMITS.eventsPerRequest - largest.length)];
  expect((await service.request('/v1/events', events)).body).toEqual({ accepted: 100_000, duplicates: 0 });
});
