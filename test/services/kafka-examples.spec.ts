import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { eventually, kcat, testBrokers } from '../support/index.js';
import { fromNdjson, ROOT, startService, toNdjson, watch, type RunningService } from '../support/termledger.js';

const account = 'demo-ds1-tvp';
const settings = { KAFKA_BROKERS: testBrokers(), TERMLEDGER_KAFKA_TOPIC_PREFIX: `test-${randomUUID()}` };
const folder = mkdtempSync(join(tmpdir(), 'termledger-examples-'));
const books = join(folder, 'books.ndjson');
const started: ReturnType<typeof watch>[] = [];
let service: RunningService;

function start(example: string, file: string) {
  const env = { ...process.env, ...settings };
  started.push(watch(spawn(process.execPath, [`examples/kafka/${example}.mjs`, file], { cwd: ROOT, env })));
  return started.at(-1)!;
}

const publish = (entries: unknown[]) =>
  kcat(['-P', '-t', `${settings.TERMLEDGER_KAFKA_TOPIC_PREFIX}.ledger`, '-k', account], toNdjson(entries));

beforeAll(async () => {
  service = await startService(settings);
  await eventually(async () => expect((await service.request('/readyz')).status).toBe(200));
});
afterAll(async () => {
  for (const { child } of started) child.kill('SIGKILL');
  await service.stop();
  rmSync(folder, { recursive: true });
});

test('the example producer feeds the books, and the consumer copies them once and stops at a gap', async () => {
  expect(await start('producer', 'examples/ds1-tvp.ndjson').ended).toMatchObject({
    status: 0,
    stdout: 'Sent 9 events.\n',
  });
  await eventually(async () => expect((await service.request(`/v1/accounts/${account}`)).body.events).toBe(9));
  // 5.7.18(A)(3): 2 x 181.58 + 2 x 178.45 + 185.40
  expect((await service.request('/v1/closes', { through: '2023-01-31' })).body.total).toBe('905.46');
  const ledger = await service.ledger(account);

  const first = start('consumer', books);
  await eventually(() => expect(first.output.stdout).toContain(`Booked ${account}:4`));
  first.child.kill('SIGTERM');
  expect((await first.ended).status).toBe(0);

  await publish([...ledger, { ...ledger[3], id: `${account}:6`, sequence: 6 }]);
  const { status, stdout, stderr } = await start('consumer', books).ended;
  expect([status, stderr]).toEqual([1, expect.stringContaining(`Gap: ${account}:6 came after sequence 4.`)]);
  expect(stdout).toContain(`Skipped ${account}:1, a duplicate.`);
  expect(fromNdjson(readFileSync(books))).toEqual(ledger);
});
