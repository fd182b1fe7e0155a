// The amounts are those of one DS1 channel termination in zone 1 from 16 January 2023, and of the samples' own rates.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Decimal } from 'decimal.js';
import { fromNdjson, runCommand, startService, type RunningService } from '../support/termledger.js';

const sample = (name: string) => readFileSync(`test/files/${name}`);

async function bill(name: string, flags: string[] = [], settings = {}, input?: string | Buffer) {
  const file = input === undefined ? `test/files/${name}` : '-';
  const run = await runCommand(
    ['bill', file, '--through', '2023-01-31', '--format', 'ndjson', ...flags],
    settings,
    input,
  );
  const entries = fromNdjson(run.stdout);
  return { ...run, entries, total: Decimal.sum(0, ...entries.map(({ amount }) => amount ?? 0)).toFixed(2) };
}

test.each([
  ['date-yy.csv', '649.00', 'row 2: effectiveOn: "1/16/23" was read as 2023-01-16'],
  ['date-serial.csv', '649.00', '"44942" was read as 2023-01-16'],
  ['date-time.csv', '649.00', 'without its time of day'],
  ['workbook-saved-as-csv.csv', '1293.00', 'rows 2 and 3: effectiveOn: for example'],
  ['service-t1.csv', '649.00', ''],
  ['events.ndjson.gz', '649.00', ''],
  ['wrapped.json', '649.00', 'taken from "events"'],
  ['macroman.csv', '649.00', /line 2: .*Windows-1252.*--encoding.*macintosh, which gives "cañon-2"/],
])('%s bills %s', async (name, total, warning) => {
  const run = await bill(name);
  expect(run).toMatchObject({ status: 0, total });
  if (warning === '') expect(run.stderr).not.toContain('warning');
  else expect(run.stderr).toMatch(warning);
});

test('a named encoding needs no warning', async () => {
  const { entries, stderr } = await bill('macroman.csv', ['--encoding', 'macintosh']);
  expect(entries[0].circuitId).toBe('cañon-2');
  expect(stderr).not.toContain('warning');
});

test('the time zone decides the day of an instant', async () => {
  expect(await bill('date-isoz.csv')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('TERMLEDGER_TIMEZONE'),
  });
  expect(await bill('date-isoz.csv', [], { TERMLEDGER_TIMEZONE: 'America/Los_Angeles' })).toMatchObject({
    total: '649.00',
  });
  // In Hawaii it is still the 15th, and a day of this circuit costs 5.00.
  expect(await bill('date-isoz.csv', [], { TERMLEDGER_TIMEZONE: 'Pacific/Honolulu' })).toMatchObject({
    total: '654.00',
  });
});

test("a state's name bills as its code does", async () => {
  const coded = await bill('', [], {}, sample('state-name.csv').toString().replace('Oregon', 'OR'));
  expect(coded.total).not.toBe('0.00');
  expect((await bill('state-name.csv')).entries).toEqual(coded.entries);
});

test('a rate loses the noise of floating point', async () => {
  const flags = ['test/files/one-sal.ndjson', '--rates-account', 'acme', '--rates-effective-on', '2023-01-01'];
  const { entries, stderr } = await bill('rate-float.csv', flags);
  expect(entries.map(({ amount }) => amount).sort()).toEqual(['153.40', '450.00']);
  expect(stderr).toContain('floating point');
});

test.each(['date-yy.csv', 'wrapped.json'])('%s may be gzipped', async (name) => {
  expect(await bill('', [], {}, gzipSync(sample(name)))).toMatchObject({ total: '649.00' });
});

describe('over HTTP', () => {
  let service: RunningService;
  beforeAll(async () => void (service = await startService({ TERMLEDGER_TIMEZONE: 'America/Los_Angeles' })));
  afterAll(() => service.stop());
  const post = (body: Buffer, encoding = 'gzip') =>
    service.request('/v1/events', body, { 'content-encoding': encoding });

  test('a gzipped body is read, and every spelling of it is a duplicate', async () => {
    expect(await post(gzipSync(sample('date-isoz.csv')))).toMatchObject({
      body: { accepted: 1, warnings: [expect.stringContaining('America/Los_Angeles')] },
    });
    for (const name of ['date-yy.csv', 'date-serial.csv', 'date-time.csv', 'service-t1.csv'])
      expect(await post(gzipSync(gzipSync(sample(name))))).toMatchObject({ body: { accepted: 0, duplicates: 1 } });
  });

  test('the limits apply to what it unpacks to', async () => {
    const bomb = Buffer.concat(Array(4_000).fill(gzipSync(Buffer.alloc(1 << 20))));
    for (const body of [bomb, gzipSync(bomb), gzipSync('\n'.repeat(5_000_001))])
      expect(await post(body)).toMatchObject({ status: 413 });
    expect(await post(sample('events.ndjson.gz').subarray(0, 40))).toMatchObject({ status: 400 });
    expect(await post(sample('wrapped.json'), 'br')).toMatchObject({ status: 415 });
  });
});
