import { Database } from '#store';
import { findUnstorable } from '../../libs/billing/src/intake/unstorable-events.js';
import { valid } from '../scenarios/scenario.js';
import { encodedDatabase, olderLatin1Database } from '../support/encoded-database.js';
import { queryOnce } from '../support/index.js';
import { startIntake } from '../support/kafka-service.js';
import { runCommand, startService, toNdjson, type RunningService } from '../support/termledger.js';
import { added, rate } from './settling-harness.js';

test.each(['LATIN1', 'SQL_ASCII'])('a new database in %s is refused, and nothing is created', async (encoding) => {
  const url = await encodedDatabase(encoding);
  const { status, stderr } = await runCommand(['migrate'], { DATABASE_URL: url });
  expect(status).toBe(1);
  expect(stderr).toMatch(new RegExp(`DATABASE_URL: its encoding is ${encoding}.*createdb --encoding UTF8`));
  expect(await queryOnce(url, "SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace")).toEqual([]);
});

test.each([
  ['UTF8', []],
  ['SQL_ASCII', []],
  ['LATIN1', ['1 circuitId holds "Ł"', '3 meta holds "😀"']],
  // EUC_JP accepts a broken bar, but returns it as a full-width one.
  ['EUC_JP', ['2 circuitId holds "¦"', '3 meta holds "😀"']],
])('the events that %s cannot hold are found, with their field and character', async (encoding, expected) => {
  const events = ['é', 'Łódź', '¦'].map((id) => ({ ...added(id, '2015-01-01'), id: 'e' }));
  const sent = [...events, { ...events[0], meta: { notes: ['😀'] } }].map((event) => ({ event: valid(event) }));
  const database = new Database(await encodedDatabase(encoding));
  const found = await database.transaction((session) => findUnstorable(session, sent)).finally(() => database.close());
  expect([...found].map(([index, { field, message }]) => `${index} ${field} ${message.split(',')[0]}`)).toEqual(
    expected,
  );
});

describe('a LATIN1 database that already has our tables', () => {
  let service: RunningService;
  beforeAll(async () => void (service = await startService({ DATABASE_URL: await olderLatin1Database() })));
  afterAll(() => service?.stop());

  test('is migrated, with a warning, and bills the ids that it can hold', async () => {
    const events = [rate('r', '2015-01-01', '90.00', 'Zoë'), added('é', '2015-01-01', 'Zoë')];
    expect((await service.request('/v1/events', events)).status).toBe(200);
    expect((await service.run(['close', '--through', '2015-01-31'])).status).toBe(0);
    expect(await service.ledger('Zoë')).toMatchObject([{ circuitId: 'é', amount: '90.00' }]);
    expect((await service.run(['verify'])).status).toBe(0);
    expect(service.output.stderr).toMatch(/"warn".*encoding is LATIN1/);
    expect(service.output.stderr).toMatch(/"migrated":\["004/);
  });

  test('refuses text that it cannot hold, in an event or in a question', async () => {
    const refusal = { status: 422, body: { detail: expect.stringContaining('LATIN1') } };
    expect(await service.request('/v1/events', [added('1', '2015-01-01', 'Łódź')])).toMatchObject(refusal);
    expect(await service.request(`/v1/ledger?accountId=${encodeURIComponent('Łódź')}`)).toMatchObject(refusal);
  });

  test('names the event and the field that it cannot hold', async () => {
    const { status, body } = await service.request('/v1/events', [
      added('1', '2015-01-01'),
      added('2', '2015-01-01', 'Łódź'),
    ]);
    expect([status, body.errors]).toMatchObject([422, [{ eventId: 'add-2', field: 'accountId' }]]);
  });
});

test('from Kafka, an event that LATIN1 cannot hold is a dead letter, and its partition goes on', async () => {
  const intake = await startIntake({ DATABASE_URL: await olderLatin1Database() });
  try {
    await intake.produce(toNdjson(['1', 'Ł', '3'].map((id) => added(id, '2015-01-01'))), '-p', '0');
    await intake.drained();
    expect(await intake.storedIds('a')).toEqual(['add-1', 'add-3']);
    expect(await intake.newReasons()).toEqual([expect.stringMatching(/holds "Ł".*LATIN1/)]);
  } finally {
    await intake.stop();
  }
});
