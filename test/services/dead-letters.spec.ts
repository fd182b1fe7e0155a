import { randomBytes } from 'node:crypto';
import { startIntake, untilKafkaIs, type Intake } from '../support/kafka-service.js';
import { sampleEvents } from '../support/sample-events.js';
import { runCommand, startService, toNdjson } from '../support/termledger.js';

const rates = [{ plan: 'month-to-month', service: 'ds1', element: 'channel-termination', zone: 1, monthly: '1.00' }];
const publication = { id: 'r', type: 'rates.published', accountId: 'a', effectiveOn: '2025-01-01', rates };
const garbled = Buffer.concat([Buffer.from('\x1b[2J\u009b\u202e\n\0'), Buffer.from([0xff])]);
const ownHeaders = { trace: ['1', '2'], 'dlq-reason': 'mine', 'dlq-part': '1/2' };
const large = randomBytes(2_500_000);
const UNSAFE = /[^\P{Cc}\n]|\p{Bidi_Control}/u;
let intake: Intake;

const run = (...args: string[]) => intake.service.run(['dead-letters', ...args]);
const base64 = (bytes: string | Buffer) => Buffer.from(bytes).toString('base64');
const atOffset = (offset: number, format: string) =>
  intake.consume('events', '-o', String(offset), '-c1', '-f', format);

beforeAll(async () => {
  const eventsTopic = { numPartitions: 1, configEntries: [{ name: 'max.message.bytes', value: '3000000' }] };
  intake = await startIntake({ TERMLEDGER_KAFKA_ROLE: 'provisioning' }, { eventsTopic });
  await intake.gateway.send(intake.gateway.topics.events, [
    { key: 'a', value: JSON.stringify(publication) },
    { key: 'k', value: garbled, headers: ownHeaders },
    { key: 'gone', value: null },
    { key: 'big', value: large, headers: { trace: '3' } },
    { key: 'a', value: toNdjson([sampleEvents('a').enrolled]) },
  ]);
  await intake.drained();
  await intake.service.stop();
});
afterAll(() => intake.stop());

test('list gives each refusal once, as it came, with its parts joined', async () => {
  // The message is dead-lettered a second time, as it would be after a crash between the dead letter and the commit.
  const { gateway } = intake;
  await gateway.read(gateway.topics.events, (messages) =>
    gateway.deadLetter(
      messages.filter(({ offset }) => offset === '0').map((message) => ({ message, reason: 'again' })),
    ),
  );
  const headers = [
    ['trace', '1'],
    ['trace', '2'],
    ['dlq-reason', 'mine'],
    ['dlq-part', '1/2'],
  ];
  expect(await intake.waiting()).toMatchObject([
    { position: '0:0', source: `${intake.prefix}.events/0/0`, reason: expect.stringContaining('finance or admin') },
    { position: '0:1', value: base64(garbled), headers: headers.map(([name, value]) => [name, base64(value!)]) },
    { position: '0:2', key: base64('gone'), value: null, headers: [] },
    { position: '0:9', key: base64('big'), value: base64(large), headers: [['trace', base64('3')]] },
  ]);
});

test('the table has a line for each, and nothing that a terminal would obey', async () => {
  const { stdout } = await run('list');
  expect(stdout.trimEnd().split('\n')).toHaveLength(5);
  expect(stdout).toContain('\\u001b[2J\\u009b\\u202e');
  expect(stdout).not.toMatch(UNSAFE);
});

test('a wrong request sends nothing', async () => {
  const results = await Promise.all([
    run('resend'),
    run('resend', '0:0', '0:77'),
    runCommand(['dead-letters', 'list']),
  ]);
  expect(results.map(({ status, stderr }) => [status, stderr])).toEqual([
    [2, 'error: give either positions or --all\n'],
    [2, 'error: no dead letter waits at 0:77\n'],
    [2, 'error: KAFKA_BROKERS: must be set to read dead letters\n'],
  ]);
  expect(await intake.gateway.lag()).toBe(0);
});

test('resend puts back chosen ones and then the rest, each once, with bytes and headers intact', async () => {
  expect(await run('resend', '0:1', '0:9')).toMatchObject({ status: 0, stdout: 'Sent 2 dead letters again.\n' });
  expect(await run('resend', '--all')).toMatchObject({ status: 0, stdout: 'Sent 2 dead letters again.\n' });
  expect(String(await intake.consume('events', '-o', '5', '-f', '%k %S %h\n')).split('\n')).toEqual([
    `k ${garbled.length} trace=1,trace=2,dlq-reason=mine,dlq-part=1/2`,
    'big 2500000 trace=3',
    `a ${JSON.stringify(publication).length} `,
    'gone -1 ',
    '',
  ]);
  expect([(await atOffset(5, '%s')).equals(garbled), (await atOffset(6, '%s')).equals(large)]).toEqual([true, true]);
});

test('once its cause is gone a resent event is stored; one refused again waits anew, once', async () => {
  const service = await startService({ ...intake.service.settings, TERMLEDGER_KAFKA_ROLE: 'admin' });
  await untilKafkaIs('consuming', service)
    .then(intake.drained)
    .finally(() => service.stop());
  expect(await intake.storedIds('a')).toEqual(['e1', 'r']);
  const offsets = (await intake.waiting()).map(({ source }) => source.split('/').at(-1));
  expect(offsets.sort()).toEqual(['5', '6', '8']);
});

test('one too large for the events topic goes on waiting, and the others are sent', async () => {
  const message = { topic: 't', partition: 0, offset: '0', key: null, headers: {}, rawHeaders: [] };
  await intake.gateway.deadLetter([{ message: { ...message, value: randomBytes(3_100_000) }, reason: 'big' }]);
  expect(await run('resend', '--all')).toMatchObject({
    status: 1,
    stdout: 'Sent 3 dead letters again.\n',
    stderr: expect.stringMatching(/^error: 0:\d+ is too large to send, and still waits\n$/),
  });
  expect(await intake.waiting()).toMatchObject([{ source: 't/0/0' }]);
});
