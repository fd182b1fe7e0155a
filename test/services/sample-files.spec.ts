// Each file in test/files is made up, and stands for a kind of fault in the files that people save.
import { readFileSync } from 'node:fs';
import { fromNdjson, ROOT, runCommand, startService } from '../support/termledger.js';

const pathOf = (name: string) => `test/files/${name}`;
const bill = (name: string, flags: string[] = [], settings = {}) =>
  runCommand(['bill', pathOf(name), '--through', '2023-01-31', ...flags], settings);
const totalOf = (table: string) => /^total\s+(\S+)/m.exec(table)?.[1];
const FOR_ACME = [pathOf('one-sal.ndjson'), '--rates-account', 'acme'];
const RATE_FLAGS = [...FOR_ACME, '--rates-effective-on', '2023-01-01'];

// A DS1 termination in zone 1 costs $574 to install and $150 a month: $649 from 16 January, and $644 from the 17th.
// A SAL costs $450 to install.
test.each(
  [
    ['dup-adjacent.csv', [], '1,298.00', /row 2 and row 3: the same element/],
    ['macroman.csv', [], '649.00', /1252.*--encoding/i],
    ['null-plan.csv', [], '649.00', /row 2: planId: "NULL" was taken for an empty cell/],
    ['workbook.xlsx', ['--sheet', 'Orders'], '1,293.00'],
    ['workbook-saved-as-csv.csv', [], '1,293.00'],
    ['date-yy.csv', [], '649.00'],
    ['date-serial.csv', [], '649.00'],
    ['date-time.csv', [], '649.00'],
    ['disconnect-filled.csv', [], '649.00', /row 3: ignored service/],
    ['extra-columns.csv', ['--keep-unknown-columns'], '649.00', /kept in meta: "Customer Name"/],
    ['totals-row.csv', [], '1,298.00', /row 4: skipped as a row of totals/],
    ['state-name.csv', [], '631.58'],
    ['service-t1.csv', [], '649.00'],
    ['miles-decimals.csv', [], '126.00'],
    ['rate-float.csv', RATE_FLAGS, '603.40'],
    ['events.ndjson.gz', [], '649.00'],
    ['wrapped.json', [], '649.00'],
  ].map(([name, flags, total, warning = /^/]) => ({ name, flags, total, warning })),
)('$name totals $total', async ({ name, flags, total, warning }) => {
  const { status, stdout, stderr } = await bill(name, flags);
  expect({ status, total: totalOf(stdout), stderr }).toEqual({
    status: 0,
    total,
    stderr: expect.stringMatching(warning),
  });
});

test.each([
  ['header-sorted.csv', [], /row 1: holds data above the header.*row 2: holds data above the header/s],
  ['rate-unquoted-thousands.csv', RATE_FLAGS, /row 2: monthly: has 8 cells under 7 headings/],
  ['id-exponent.csv', [], /accountId: "5.03556e\+11" .* damaged/],
  ['workbook.xlsx', [], /"Orders" and ".*--sheet/],
  ['date-isoz.csv', [], /time zone/],
  ['extra-columns.csv', [], /Customer Name: is not a known column.*--keep-unknown-columns.*Notes: /s],
  ['inventory.csv', [], /termledger inventory/],
])('%s is refused', async (name, flags, cause) => {
  expect(await bill(name, flags)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(cause) });
});

test.each([
  ['id-formula.csv', [], ['0071']],
  ['workbook.xlsx', ['--sheet', 'Orders'], ['0071', '0072']],
])('%s keeps the zeros of its ids', async (name, flags, circuits) => {
  const entries = fromNdjson((await bill(name, [...flags, '--format', 'ndjson'])).stdout);
  expect([...new Set(entries.map(({ circuitId }) => circuitId))]).toEqual(circuits);
});

test('an instant falls on its day in the time zone that is set', async () => {
  const totalIn = async (zone: string) =>
    totalOf((await bill('date-isoz.csv', [], { TERMLEDGER_TIMEZONE: zone })).stdout);
  expect([await totalIn('America/Los_Angeles'), await totalIn('Pacific/Honolulu')]).toEqual(['649.00', '654.00']);
});

test('a rate table has a publication for each of its dates', async () => {
  const { stdout } = await runCommand([
    'bill',
    pathOf('rate-dated.csv'),
    ...FOR_ACME,
    '--through',
    '2023-02-28',
    '--format',
    'ndjson',
  ]);
  const monthly = fromNdjson(stdout).filter(({ kind }) => kind === 'monthly-charge');
  expect(monthly.map(({ amount }) => amount)).toEqual(['240.00', '250.00']);
});

test('every route that reads a file takes the options and answers with the notes', async () => {
  const service = await startService();
  try {
    const body = readFileSync(`${ROOT}/${pathOf('extra-columns.csv')}`);
    for (const route of ['previews', 'quotes', 'events']) {
      const send = (keep: string) =>
        service.request(`/v1/${route}?keepUnknownColumns=${keep}`, body, { 'content-type': 'text/csv' });
      expect((await send('false')).status).toBe(422);
      expect((await send('true')).body.warnings).toEqual([expect.stringContaining('body: kept in meta')]);
    }
  } finally {
    await service.stop();
  }
});
