import { randomUUID } from 'node:crypto';
import { freePort } from '#postgres-embedded';
import { eventually, kcat, queryOnce, testBrokers } from '../support/index.js';
import { ADMIN_KEY, startService, toNdjson, whileDatabaseIsDown, type RunningService } from '../support/termledger.js';
import { added, rate } from './settling-harness.js';

const prefix = `metrics-${randomUUID()}`;
const eventsOf = (accountId: string) => [
  rate('r', '2015-01-01', '90.00', accountId),
  added('1', '2015-01-01', accountId),
];
const get = ({ url }: RunningService, key: string) =>
  fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${key}` } });

/** Reads the metrics, keyed by series name without the `termledger_` prefix. */
async function scrape(service: RunningService, key = ADMIN_KEY) {
  const response = await get(service, key);
  expect([response.status, response.headers.get('content-type')]).toEqual([
    200,
    expect.stringMatching(/^text\/plain; version=0.0.4/),
  ]);
  const series = [...(await response.text()).matchAll(/^termledger_(\S+) (\S+)$/gm)];
  return Object.fromEntries(series.map(([, name, value]) => [name, Number(value)]));
}

let api: RunningService;
const started: RunningService[] = [];
const sql = (text: string) => queryOnce(api.settings.DATABASE_URL!, text);

async function startWorker(KAFKA_BROKERS: string) {
  const settings = { ...api.settings, KAFKA_BROKERS, TERMLEDGER_KAFKA_TOPIC_PREFIX: prefix };
  started.push(await startService(settings, ['serve', '--role', 'worker']));
  return started.at(-1)!;
}

beforeAll(async () => {
  started.push((api = await startService({}, ['serve', '--role', 'api'])));
});
afterAll(() => Promise.all(started.map((service) => service.stop('SIGKILL'))));

test('the API counts intake, refusals and closes, and shows the backlog', async () => {
  await api.request('/v1/events', ['a', 'b', 'c'].flatMap(eventsOf));
  await api.request('/v1/events', eventsOf('a'));
  await api.request('/v1/events', { id: 'no type' });
  await api.request('/v1/events', 'x', { 'content-type': 'image/png' });
  await api.request('/v1/closes', { through: 'never' });
  await sql("ALTER TABLE ledger ADD CONSTRAINT broken CHECK (account_id <> 'b')");
  await api.request('/v1/closes', { through: '2015-02-28' });
  await api.request('/v1/events', added('2', '2015-03-01', 'a'));
  const values = await scrape(api);
  expect(values).toMatchObject({
    'events_total{source="http",outcome="accepted"}': 7,
    'events_total{source="http",outcome="duplicate"}': 2,
    'refusals_total{source="http"}': 2,
    'refusals_total{source="kafka"}': 0,
    accounts_waiting: 2,
    accounts_failed: 1,
    outbox_lag_entries: 4,
    close_duration_seconds_count: 1,
    'dependency_up{dependency="database"}': 1,
  });
  expect(values.close_duration_seconds_sum).toBeGreaterThan(0);
});

test('without the database, a scrape answers to the keys that were good at their last', async () => {
  await sql(`INSERT INTO api_keys (name, role, secret_hash)
    SELECT name, 'auditor', sha256(name::bytea) FROM unnest('{kept,revoked}'::text[]) name`);
  for (const key of ['kept', 'revoked']) await scrape(api, key);
  await sql("UPDATE api_keys SET revoked_at = now() WHERE name = 'revoked'");
  expect([(await get(api, 'revoked')).status, (await get(api, '')).status]).toEqual([401, 401]);
  await whileDatabaseIsDown(api.settings.DATABASE_URL!, async () => {
    const values = await scrape(api, 'kept');
    expect(values).toMatchObject({ 'dependency_up{dependency="database"}': 0, close_duration_seconds_count: 1 });
    expect(values.accounts_waiting).toBeUndefined();
    expect([(await get(api, 'revoked')).status, (await get(api, 'unknown')).status]).toEqual([503, 503]);
    expect((await api.request('/v1/ledger', undefined, { authorization: 'Bearer kept' })).status).toBe(503);
  });
});

test('a worker shows consumer lag while it cannot store, and then counts what it took', async () => {
  const worker = await startWorker(testBrokers());
  await eventually(async () =>
    expect(await scrape(worker)).toMatchObject({
      consumer_lag_messages: 0,
      outbox_lag_entries: 0,
      'dependency_up{dependency="kafka"}': 1,
    }),
  );
  await whileDatabaseIsDown(api.settings.DATABASE_URL!, async () => {
    await kcat(['-P', '-t', `${prefix}.events`, '-p', '0'], toNdjson([...eventsOf('d'), eventsOf('a')[0], {}]));
    expect(await scrape(worker)).toMatchObject({ consumer_lag_messages: 4 });
  });
  await eventually(async () =>
    expect(await scrape(worker)).toMatchObject({
      'events_total{source="kafka",outcome="accepted"}': 2,
      'events_total{source="kafka",outcome="duplicate"}': 1,
      'refusals_total{source="kafka"}': 1,
      consumer_lag_messages: 0,
    }),
  );
});

test('without the broker, a worker still answers', async () => {
  const values = await scrape(await startWorker(`127.0.0.1:${await freePort()}`));
  expect(values).toMatchObject({ 'dependency_up{dependency="kafka"}': 0, 'dependency_up{dependency="database"}': 1 });
  expect(values.consumer_lag_messages).toBeUndefined();
});
