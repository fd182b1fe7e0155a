import { request as httpRequest } from 'node:http';
import { LIMITS } from '#contract';
import { eventually } from '../support/index.js';
import { asCloudEvent, sampleEvents } from '../support/sample-events.js';
import {
  ADMIN_KEY,
  fromNdjson,
  startService,
  toNdjson,
  whileDatabaseIsDown,
  type RunningService,
} from '../support/termledger.js';

let service: RunningService;
const send = (body: unknown, headers?: Record<string, string>) => service.request('/v1/events', body, headers);

function expectProblem(response: any, status: number, detail: string) {
  expect(response.body).toMatchObject({ type: 'about:blank', status, detail: expect.stringContaining(detail) });
  expect(response.status).toBe(status);
  expect(response.headers.get('content-type')).toMatch(/^application\/problem\+json/);
}

beforeAll(async () => void (service = await startService()));
afterAll(() => service.stop());

test('every form of an event is the same event', async () => {
  const { enrolled, oregon } = sampleEvents('fórms');
  const cloud = asCloudEvent(enrolled);
  const binary = { 'ce-specversion': '1.0', 'ce-id': 'e1', 'ce-type': cloud.type, 'ce-subject': 'f%C3%B3rms' };
  expect((await send([enrolled, oregon])).body).toEqual({ accepted: 2, duplicates: 0 });
  for (const [body, headers] of [
    [enrolled, { 'content-type': 'application/json; charset=utf-8' }],
    [toNdjson([enrolled]), { 'content-type': 'application/x-ndjson' }],
    [cloud, { 'content-type': 'application/cloudevents+json' }],
    [[cloud], { 'content-type': 'application/cloudevents-batch+json' }],
    [cloud.data, binary],
  ]) {
    expect((await send(body, headers)).body).toEqual({ accepted: 0, duplicates: 1 });
  }
});

test('a close posts once, and a late event is corrected without another', async () => {
  const { enrolled, washington, disconnected } = sampleEvents('late');
  const close = () => service.request('/v1/closes', { accountId: 'late', through: '2023-03-31' });
  await send([enrolled, washington]);
  // 450.00 + 178.45 x (15/30 + 2)
  expect((await close()).body).toMatchObject({ total: '896.13', rejections: 0, unratedCircuits: 0 });
  expect((await close()).body).toMatchObject({ entries: 0, total: '0.00' });
  await send(disconnected);
  await eventually(async () => {
    expect((await service.ledger('late')).slice(-2).map(({ amount, period }) => [amount, period])).toEqual([
      ['-178.45', '2023-04'],
      ['59.48', '2023-04'],
    ]);
  });
  const first = (await service.request('/v1/ledger?accountId=late&limit=2&after=')).body;
  const rest = (await service.request(`/v1/ledger?accountId=late&after=${encodeURIComponent(first.next)}`)).body;
  expect(first.entries).toHaveLength(2);
  expect([...first.entries, ...rest.entries]).toEqual(await service.ledger('late'));
});

test('a refused request names each bad event and stores nothing', async () => {
  const { enrolled, oregon, washington } = sampleEvents('refused');
  const malformed = await send([enrolled, { ...oregon, effectiveOn: '2023-02-30' }, { ...washington, planID: 'p' }]);
  expectProblem(malformed, 422, 'body, item 2: effectiveOn');
  expect(malformed.body.errors.map(({ eventId, field }: any) => [eventId, field])).toEqual([
    ['e2', 'effectiveOn'],
    ['e3', 'planID'],
  ]);
  expect((await send(enrolled)).body.accepted).toBe(1);
  expectProblem(await send([oregon, { ...enrolled, commitment: 9 }]), 409, 'item 2');
  expect((await send(oregon)).body.accepted).toBe(1);
});

test.each([
  ['/v1/events', '{"id": ', {}, 422, 'is not valid JSON'],
  ['/v1/events', '', {}, 422, 'is empty'],
  [
    '/v1/events',
    Buffer.from([0x22, 0xff, 0x22]),
    { 'content-type': 'application/json; charset=utf-8' },
    422,
    'is not valid UTF-8',
  ],
  ['/v1/events', '{}', { 'ce-specversion': '1.0', 'ce-id': '%ff' }, 422, 'ce-id'],
  ['/v1/events', '<event/>', { 'content-type': 'text/xml' }, 415, 'application/x-ndjson'],
  ['/v1/events', '{}', { authorization: '' }, 401, 'Authorization: Bearer'],
  ['/v1/ledger', undefined, { authorization: 'Bearer wrong' }, 401, 'unknown or revoked'],
  ['/v1/closes', { through: '2099-01-01' }, {}, 422, 'through'],
  ['/v1/closes', { through: '2023-01-31', account: 'a' }, {}, 422, 'account: is not a known field'],
  ['/v1/closes', '{', {}, 422, 'is not valid JSON'],
  ['/v1/ledger?limit=10001', undefined, {}, 422, 'limit: must be a whole number from 1 to 10000'],
  ['/v1/ledger?after=nonsense', undefined, {}, 422, 'after'],
  ['/v1/ledger?accountId=%00', undefined, {}, 422, 'accountId'],
  ['/v1/nothing', undefined, {}, 404, 'No route'],
  ['/v1/%zz', undefined, {}, 400, 'url'],
])('%s with %p and %j is a %d', async (path, body, headers, status, detail) => {
  expectProblem(await service.request(path, body, headers), status, detail);
});

test('a body over the limit is refused before it is sent', async () => {
  const headers = {
    authorization: `Bearer ${ADMIN_KEY}`,
    'content-type': 'application/json',
    'content-length': LIMITS.requestBytes + 1,
  };
  const response = await new Promise<any>((resolve, reject) => {
    httpRequest(`${service.url}/v1/events`, { method: 'POST', headers }, resolve).on('error', reject).flushHeaders();
  });
  expect(JSON.parse((await response.toArray()).join(''))).toMatchObject({ status: 413 });
});

test('the probes and the OpenAPI document need no key', async () => {
  const get = (path: string) => service.request(path, undefined, { authorization: '' });
  expect((await get('/healthz')).status).toBe(200);
  expect((await get('/readyz')).body).toEqual({ status: 'ready', dependencies: { database: 'up' } });
  const { paths, components } = (await get('/openapi.json')).body;
  expect(components.schemas.Event.oneOf).toHaveLength(21);
  expect(JSON.stringify(paths['/v1/closes'].post.requestBody)).toContain('"through"');
  expect(paths['/v1/ledger'].get.parameters.map(({ name }: any) => name)).toEqual(
    expect.arrayContaining(['accountId', 'after', 'limit']),
  );
  expect(JSON.stringify(paths['/v1/ledger'].get.responses[200])).toContain('"working"');
});

test('a database outage is a 503, passes, and leaves no secret in the log', async () => {
  const { enrolled } = sampleEvents('outage');
  const databaseUrl = service.settings.DATABASE_URL!;
  await whileDatabaseIsDown(databaseUrl, async () => {
    expectProblem(await send(enrolled), 503, 'database');
    expectProblem(await service.request('/v1/ledger', undefined, { authorization: 'Bearer stored' }), 503, 'database');
    expectProblem(await service.request('/readyz'), 503, 'database');
    expect((await service.request('/healthz')).status).toBe(200);
  });
  expect((await send(enrolled)).body.accepted).toBe(1);
  expect(fromNdjson(service.output.stderr).map(({ msg }) => msg)).toContain('A request failed');
  for (const secret of [ADMIN_KEY, new URL(databaseUrl).password].filter(Boolean)) {
    expect(service.output.stderr).not.toContain(secret);
  }
});
