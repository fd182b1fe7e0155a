import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { addDays } from '#calendar';
import { eventually, queryOnce } from '../support/index.js';
import { sampleEvents } from '../support/sample-events.js';
import { ADMIN_KEY, fromNdjson, runCommand, startService, type RunningService } from '../support/termledger.js';

const started: RunningService[] = [];
const start: typeof startService = async (...args) => {
  const service = await startService(...args);
  started.push(service);
  return service;
};
const withKey = (key: string) => ({ authorization: `Bearer ${key}` });
const dataDir = mkdtempSync(join(tmpdir(), 'termledger-demo-'));

afterEach(() => Promise.all(started.splice(0).map((service) => service.stop())));
afterAll(() => rmSync(dataDir, { recursive: true }));

test('without an admin key, one is shown once and stored only as a hash', async () => {
  const first = await start({ TERMLEDGER_ADMIN_KEY: undefined });
  const key = /once: (\S+)/.exec(first.output.stdout)![1];
  const second = await start(first.settings);
  expect(second.output.stdout).not.toContain('key');
  expect((await second.request('/v1/ledger', undefined, withKey(key))).status).toBe(200);
  const rows = await queryOnce(first.settings.DATABASE_URL!, 'SELECT api_keys::text FROM api_keys');
  expect(rows).toHaveLength(1);
  expect(JSON.stringify(rows) + first.output.stderr).not.toContain(key);
  await queryOnce(first.settings.DATABASE_URL!, 'UPDATE api_keys SET revoked_at = now()');
  expect((await second.request('/v1/ledger', undefined, withKey(key))).status).toBe(401);
});

test('a worker closes through today minus TERMLEDGER_AUTO_CLOSE_DAYS what an API process took in', async () => {
  const api = await start({}, ['serve', '--role', 'api']);
  const today = new Date().toISOString().slice(0, 10);
  const { enrolled, washington } = sampleEvents('daily');
  await api.request('/v1/events', [
    { ...enrolled, effectiveOn: addDays(today, -10) },
    { ...washington, id: 'due', circuitId: 'due', effectiveOn: addDays(today, -5) },
    { ...washington, id: 'open', circuitId: 'open', effectiveOn: addDays(today, -3) },
  ]);
  const worker = await start({ ...api.settings, TERMLEDGER_AUTO_CLOSE_DAYS: '5' }, ['serve', '--role', 'worker']);
  await eventually(async () => {
    const installs = (await api.ledger('daily')).filter(({ kind }) => kind === 'nonrecurring-charge');
    expect(installs.map(({ circuitId, amount }) => [circuitId, amount])).toEqual([['due', '450.00']]);
  });
  expect((await worker.request('/readyz')).status).toBe(200);
  expect((await worker.request('/v1/ledger')).status).toBe(404);

  const clash = await runCommand(['serve'], { ...api.settings, PORT: new URL(api.url).port });
  expect(clash).toMatchObject({ status: 1, stderr: expect.stringMatching(/^error: cannot listen on .*PORT.*\n$/) });
});

test('SIGTERM answers a request in hand, and does not wait for its client to hang up', async () => {
  const service = await start();
  const agent = new Agent({ keepAlive: true });
  const headers = { ...withKey(ADMIN_KEY), 'content-type': 'application/json', expect: '100-continue' };
  const sending = request(`${service.url}/v1/events`, { method: 'POST', headers, agent });
  await once(sending, 'continue');
  let status;
  void service.stop().then((ended) => (status = ended.status));
  await eventually(() => expect(fetch(`${service.url}/healthz`)).rejects.toThrow());
  const [answer] = await once(sending.end(JSON.stringify(sampleEvents('last').enrolled)), 'response');
  expect(await json(answer)).toEqual({ accepted: 1, duplicates: 0 });
  await eventually(() => expect(status).toBe(0));
});

test('the demo loads the examples once, closes only its own accounts, and stops its database', async () => {
  const settings = { TERMLEDGER_DATA_DIR: dataDir, TERMLEDGER_ADMIN_KEY: undefined };
  const first = await start(settings, ['demo', '--examples']);
  const key = /Key: (\S+)/.exec(first.output.stdout)![1];
  expect(first.output.stdout).toMatch(/Loaded \d+ example events[^]*The bill of/);
  expect(statSync(join(dataDir, 'demo-key')).mode & 0o777).toBe(0o600);
  await first.request('/v1/events', Object.values(sampleEvents('mine')), withKey(key));
  const ledger = fromNdjson((await first.run(['export'])).stdout);
  // 5.6.14(I): 181.58 x 2 SALs short x 4 months
  expect(ledger).toContainEqual(expect.objectContaining({ accountId: 'demo-ds1-tvp', amount: '1452.64' }));
  expect(await first.stop('SIGINT')).toMatchObject({ status: 0, stderr: '' });
  expect(existsSync(join(dataDir, 'postgres/data/postmaster.pid'))).toBe(false);

  const second = await start(settings, ['demo', '--examples']);
  expect(second.output.stdout).toContain(`Key: ${key}`);
  expect(second.output.stdout).not.toContain('Loaded');
  expect(fromNdjson((await second.run(['export'])).stdout)).toEqual(ledger);
  expect(ledger.filter(({ accountId }) => accountId === 'mine')).toEqual([]);
});
