// Long requests run on a bounded pool of threads. A lock on a table keeps one running for as long as a test needs.
import { gzipSync } from 'node:zlib';
import pg from 'pg';
import { LONG_ROUTES } from '../../apps/api/src/threads/long-routes.js';
import { eventually, queryOnce } from '../support/index.js';
import { sampleEvents } from '../support/sample-events.js';
import { ADMIN_KEY, startService, type RunningService } from '../support/termledger.js';

const ARGS = ['serve', '--role', 'api'];
const REPLAY = '/v1/accounts/acme/replay?on=2023-06-30&knownAt=2100-01-01T00:00:00Z';
const { enrolled, oregon } = sampleEvents('acme');
let service: RunningService;
let inProcess: RunningService;

function call(to: RunningService, request: string, body?: unknown, signal?: AbortSignal) {
  const [method, path] = request.split(' ');
  const headers = { authorization: `Bearer ${ADMIN_KEY}`, 'content-type': 'application/json' };
  return fetch(to.url + path, { method, headers, signal, body: Buffer.isBuffer(body) ? body : JSON.stringify(body) });
}

/** Sends a request, and returns the function that hangs up on it. */
function begin(request: string, body?: unknown) {
  const client = new AbortController();
  call(service, request, body, client.signal).catch(() => undefined);
  return () => client.abort();
}

const metric = (line: string) =>
  eventually(async () => expect(await (await call(service, 'GET /metrics')).text()).toContain(`termledger_${line}\n`));

const blocked = (count: number) =>
  eventually(async () => {
    const sql = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
    expect(await queryOnce(service.settings.DATABASE_URL!, sql)).toHaveLength(count);
  });

async function whileLocked(work: () => Promise<void>) {
  const holder = new pg.Client(service.settings.DATABASE_URL);
  await holder.connect();
  await holder.query('BEGIN; LOCK ledger');
  await work().finally(() => holder.end());
}

beforeAll(async () => {
  service = await startService({ TERMLEDGER_THREADS: '1', TERMLEDGER_THREAD_QUEUE: '1' }, ARGS);
  inProcess = await startService({ ...service.settings, TERMLEDGER_THREADS: '0' }, ARGS);
  expect((await service.request('/v1/events', [enrolled, oregon])).status).toBe(200);
  expect((await service.request('/v1/closes', { through: '2023-06-30' })).status).toBe(200);
});
afterAll(() => Promise.all([service.stop(), inProcess.stop()]));

const another = { ...oregon, id: 'another', circuitId: 'another' };

test.each<[string, number, unknown?]>([
  [`GET ${REPLAY}`, 200],
  [`HEAD ${REPLAY}`, 200],
  ['GET /v1/accounts/acme/forecast?on=2023-06-30', 200],
  ['GET /v1/accounts/acme/invoice?period=2023-06&format=csv', 200],
  ['GET /v1/closes/trial?through=2023-07-31', 200],
  ['POST /v1/quotes?through=2023-07-31', 200, another],
  ['POST /v1/quotes?through=2023-08-31', 200, gzipSync(JSON.stringify(another))],
  ['POST /v1/previews?colour=red', 200, another],
  ['POST /v1/verifications', 200, {}],
  ['GET /v1/accounts/nobody/forecast', 404],
  ['POST /v1/quotes', 422, { ...another, effectiveOn: 'soon' }],
  ['POST /v1/closes', 422],
])('%s is answered %i by a thread, exactly as without one', async (...[request, status, body]) => {
  const [first, second] = await Promise.all(
    [service, inProcess].map(async (to) => {
      const answer = await call(to, request, body);
      return {
        status: answer.status,
        headers: { ...Object.fromEntries(answer.headers), date: '' },
        text: await answer.text(),
      };
    }),
  );
  expect(first).toEqual({ ...second, status });
});

test('a full queue gives 503, while other requests and those in the queue are answered', async () => {
  const taken: ReturnType<RunningService['request']>[] = [];
  await whileLocked(async () => {
    taken.push(service.request(REPLAY), service.request(REPLAY));
    await metric('thread_requests{state="waiting"} 1');
    const { status, headers, body } = await service.request(REPLAY);
    expect([status, headers.get('retry-after')]).toEqual([503, '5']);
    expect(body.detail).toMatch(/queue is full/);
    expect((await service.request('/v1/me')).status).toBe(200);
  });
  expect((await Promise.all(taken)).map(({ status }) => status)).toEqual([200, 200]);
  await metric('thread_requests_dropped_total{cause="full"} 1');
});

test('a hang-up frees its place in the queue, its thread and its database session', () =>
  whileLocked(async () => {
    const leaveThread = begin('POST /v1/closes', { through: '2023-07-31', dryRun: true });
    await blocked(1);
    const leaveQueue = begin(`GET ${REPLAY}`);
    await metric('thread_requests{state="waiting"} 1');
    leaveQueue();
    await metric('thread_requests{state="waiting"} 0');
    const next = service.request('/v1/quotes', {});
    await metric('thread_requests{state="waiting"} 1');
    leaveThread();
    expect((await next).status).toBe(422);
    await blocked(0);
    await metric('thread_requests_dropped_total{cause="hang-up"} 2');
  }));

test('a hang-up does not cancel a close, even one that waits for a thread', async () => {
  await whileLocked(async () => {
    const leaveThread = begin(`GET ${REPLAY}`);
    await blocked(1);
    const leaveClose = begin('POST /v1/closes', { through: '2023-07-31' });
    await metric('thread_requests{state="waiting"} 1');
    leaveClose();
    leaveThread();
    await metric('thread_requests{state="waiting"} 0');
  });
  await metric('close_duration_seconds_count 2');
  expect((await service.ledger('acme')).at(-1).period).toBe('2023-07');
});

test('OpenAPI gives every long route a 503 with Retry-After', async () => {
  const { paths } = (await service.request('/openapi.json')).body;
  const described = Object.entries<any>(paths).flatMap(([path, methods]) =>
    Object.keys(methods)
      .filter((method) => methods[method].responses[503]?.headers?.['Retry-After'])
      .map((method) => `${method.toUpperCase()} ${path.replace(/\{(\w+)\}/g, ':$1')}`),
  );
  expect(described.sort()).toEqual([...LONG_ROUTES].sort());
});
