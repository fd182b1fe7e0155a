import { createHash } from 'node:crypto';
import { eventually, queryOnce } from '../support/index.js';
import { ADMIN_KEY, startService, type RunningService } from '../support/termledger.js';

let service: RunningService;
let created: Awaited<ReturnType<RunningService['run']>>;
let secret: string;
const keys = (line: string) => service.run(['keys', ...line.split(' ')]);
const withKey = (path: string, key = secret) => service.request(path, undefined, { authorization: `Bearer ${key}` });

beforeAll(async () => {
  service = await startService({ TERMLEDGER_LOG_LEVEL: 'debug', TERMLEDGER_TIMEZONE: 'UTC' });
  created = await keys('create books --role finance --account a --account b,c --account a');
  secret = created.stdout.trim();
});
afterAll(() => service.stop());

test('a key is shown once, stored as a hash, and says who it is', async () => {
  expect(created).toMatchObject({ status: 0, stdout: expect.stringMatching(/^tl_[\w-]{43}\n$/) });
  const [row] = await queryOnce(service.settings.DATABASE_URL!, 'SELECT api_keys::text AS text FROM api_keys');
  expect(row.text).toContain(createHash('sha256').update(secret).digest('hex'));
  expect(row.text + created.stderr).not.toContain(secret);
  const today = () => new Date().toISOString().slice(0, 10);
  const before = today();
  const { body } = await withKey('/v1/me');
  expect(body).toEqual({ name: 'books', role: 'finance', accounts: ['a', 'b,c'], today: expect.any(String) });
  expect([before, today()]).toContain(body.today);
});

test.each([
  ['create books --role admin', 'is taken'],
  ['create kafka --role admin', 'termledger itself uses'],
  ['create all --role admin --account *', 'must name one account'],
  ['revoke nobody', 'no key has that name'],
])('keys %s is refused', async (line, cause) => {
  expect(await keys(line)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(cause) });
});

test('no secret reaches the log, wherever a request puts it', async () => {
  await withKey(`/v1/accounts/${secret}`);
  await withKey(`/v1/ledger?key=${secret}`);
  await withKey(`/${secret}`);
  await service.request('/v1/events', `{"key": "${secret}`);
  await withKey('/v1/digest', `${secret}-mistyped`);
  await eventually(() => expect(service.output.stderr).toContain('"route":"/v1/digest","status":401'));
  expect(service.output.stderr).toContain('"status":403,"caller":"books"');
  for (const hidden of [secret, ADMIN_KEY]) expect(service.output.stdout + service.output.stderr).not.toContain(hidden);
});

test('a revoked key is refused at once by a running service, and stays in the list', async () => {
  expect((await withKey('/v1/me')).status).toBe(200);
  expect((await keys('revoke books')).status).toBe(0);
  expect((await withKey('/v1/me')).status).toBe(401);
  const [table, json] = await Promise.all([keys('list'), keys('list --format json')]);
  const time = expect.stringMatching(/^\d{4}-.*Z$/);
  expect(JSON.parse(json.stdout)).toEqual([
    { name: 'books', role: 'finance', accounts: ['a', 'b,c'], createdAt: time, revokedAt: time },
  ]);
  expect(table.stdout).toMatch(/^name +role +accounts +created +revoked\nbooks +finance +a, b,c +\S+Z +\S+Z\n$/);
});
