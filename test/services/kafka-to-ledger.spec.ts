import { randomUUID } from 'node:crypto';
import { sumAmounts } from '#money';
import { eventually, kcat, testBrokers } from '../support/index.js';
import { asCloudEvent, sampleEvents } from '../support/sample-events.js';
import { fromNdjson, startService, toNdjson, whileDatabaseIsDown, type RunningService } from '../support/termledger.js';

const prefix = `test-${randomUUID()}`;
let service: RunningService;

const produce = (input: string | Buffer, ...args: string[]) =>
  kcat(['-P', '-t', `${prefix}.events`, '-p', '0', ...args], input);
const consume = (topic: string, ...args: string[]) =>
  kcat(['-C', '-t', `${prefix}.${topic}`, '-e', '-q', '-X', 'fetch.wait.max.ms=10', ...args]);
const header = ({ headers }: any, name: string) => headers[headers.indexOf(name) + 1];
const close = (accountId: string, through: string) => service.request('/v1/closes', { accountId, through });

async function published(accountId: string) {
  const messages = fromNdjson(await consume('ledger', '-J')).filter(({ key }) => key === accountId);
  return messages.map((message) => ({ ...message, entry: JSON.parse(message.payload) }));
}

beforeAll(async () => {
  service = await startService({ KAFKA_BROKERS: testBrokers(), TERMLEDGER_KAFKA_TOPIC_PREFIX: prefix });
  await eventually(async () => expect((await service.request('/readyz')).body.dependencies.kafka).toBe('consuming'));
});
afterAll(() => service.stop());

test('events from Kafka come back on the ledger topic as the right cents', async () => {
  const account = 'Zoë & 東京 "100%"';
  const { enrolled, oregon, washington, disconnected } = sampleEvents(account);
  const { data, source: _source, ...attributes } = asCloudEvent(washington);
  await produce(toNdjson([disconnected, enrolled, enrolled, asCloudEvent(oregon)]), '-z', 'zstd');
  await produce(
    toNdjson([data]),
    ...Object.entries(attributes).flatMap(([name, value]) => ['-H', `ce_${name}=${value}`]),
  );
  await eventually(async () => {
    await close(account, '2023-01-16');
    expect(await service.ledger(account)).toContainEqual(expect.objectContaining({ eventId: 'e3' }));
  });
  expect((await close(account, '2024-01-01')).status).toBe(200);

  const stored = await service.ledger(account);
  const messages = await eventually(async () => {
    const found = await published(account);
    expect(found.map(({ entry }) => entry)).toEqual(stored);
    return found;
  });
  const money = messages.map(({ entry }) => entry).filter(({ amount }) => amount !== null);
  const of = (id: string | null) =>
    money.filter(({ circuitId }) => circuitId === id).map(({ date, amount }) => [date, amount]);
  expect(of('wa')).toEqual([
    ['2023-01-16', '450.00'],
    ['2023-01-31', '89.23'], // 178.45 x 15/30
    ['2023-02-28', '178.45'],
    ['2023-03-31', '59.48'], // 178.45 x 10/30
  ]);
  expect(of('or').map(([, amount]) => amount)).toEqual(Array(12).fill('181.58'));
  expect(of(null)).toEqual([['2024-01-01', '1452.64']]); // 5.6.14(I): 181.58 x 2 SALs short x 4 months
  expect(sumAmounts(money.map(({ amount }) => amount))).toBe('4408.76');
  for (const message of messages) {
    const { id, kind } = message.entry;
    const values = ['ce_specversion', 'ce_id', 'ce_type', 'ce_subject'].map((name) => header(message, name));
    expect(values).toEqual(['1.0', id, kind, account]);
    expect(header(message, 'ce_source')).toMatch(/^[\w/%]+$/);
  }
});

test('refused messages become dead letters with their bytes intact, and the partition moves on', async () => {
  const { enrolled, oregon } = sampleEvents('dead');
  const refused = [
    Buffer.from('{"id": "cut'),
    Buffer.from([0x7b, 0xff, 0xfe, 0x7d]),
    Buffer.from(JSON.stringify({ ...oregon, planID: 'p' })),
    Buffer.from(JSON.stringify({ ...enrolled, commitment: 4 })),
  ];
  const lines = Buffer.concat(refused.flatMap((bytes) => [bytes, Buffer.from('\n')]));
  await close('dead', '2023-01-31');
  await produce(Buffer.concat([Buffer.from(toNdjson([enrolled])), lines, Buffer.from(toNdjson([oregon]))]));
  await eventually(async () => expect(await consume('events.dlq')).toEqual(lines));
  expect(
    String(await consume('events.dlq', '-f', '%h\n'))
      .trim()
      .split('\n'),
  ).toEqual([
    expect.stringContaining('is not valid JSON'),
    expect.stringContaining('is not valid UTF-8'),
    expect.stringContaining('planID: is not a known field'),
    expect.stringMatching(/dlq-reason=id: .*dlq-source-offset=\d+/),
  ]);
  await eventually(async () => expect((await service.ledger('dead')).at(-1)?.amount).toBe('181.58'));
});

test('while the database is down, good events wait', async () => {
  const { enrolled, oregon } = sampleEvents('outage');
  await close('outage', '2023-01-31');
  await whileDatabaseIsDown(service.settings.DATABASE_URL!, async () => {
    await produce(toNdjson([enrolled, oregon]));
    await eventually(async () => {
      expect((await service.request('/readyz')).body.dependencies).toEqual({ database: 'down', kafka: 'retrying' });
    });
  });
  await eventually(async () => expect((await published('outage')).at(-1)?.entry.amount).toBe('181.58'));
  expect(String(await consume('events.dlq'))).not.toContain('outage');
});

test('SIGTERM stops the service cleanly', async () => {
  expect((await service.stop()).status).toBe(0);
});
