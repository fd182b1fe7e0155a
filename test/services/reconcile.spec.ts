import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { factOf, photograph, rowsOf } from '../support/browser.js';
import { workbookSheets } from '../support/read-documents.js';
import { sampleEvents } from '../support/sample-events.js';
import { COMMAND, environmentWith, ROOT, runCommand, toNdjson, watch } from '../support/termledger.js';
import { startConsole, type ConsoleUnderTest } from './console-harness.js';

const folder = mkdtempSync(join(tmpdir(), 'termledger-reconcile-'));
let app: ConsoleUnderTest;

const reconcile = (bill: string, account: string, period: string, more: string[] = [], input?: string) =>
  app.service.run(['reconcile', bill, '--account', account, '--period', period, '--format', 'json', ...more], input);

async function invoiceFile(account: string, period: string, format: string) {
  const file = join(folder, `${period}.${format}`);
  expect((await app.service.run(['invoice', '--account', account, '--period', period, '--out', file])).status).toBe(0);
  return file;
}

beforeAll(async () => {
  app = await startConsole();
  await app.addCorrectedAccount('late');
});
afterAll(() => app.stop().finally(() => rmSync(folder, { recursive: true })));

test('the recipe works as written, with no database', async () => {
  const recipe = readFileSync(join(ROOT, 'docs/recipes/audit-a-bill.md'), 'utf8');
  const dispute = join(folder, 'dispute.xlsx');
  const [shown, saved] = await Promise.all(
    [...recipe.matchAll(/^ *npx termledger (.*)$/gm)].map(([, words]) => {
      const line = `node ${COMMAND} ${words.replace('dispute.xlsx', dispute)}`;
      return watch(spawn('sh', ['-c', line], { cwd: ROOT, env: environmentWith({}) })).ended;
    }),
  );
  expect([shown.status, saved.status]).toEqual([1, 1]);
  const promised = [...recipe.matchAll(/^ *\| (`.*)\|$/gm)].map(([, row]) =>
    row.split('|', 4).map((cell) => cell.trim().replaceAll('`', '')),
  );
  const printed = shown.stdout.split('\n').filter((line) => /^[a-z]+-/.test(line));
  expect(printed.map((line) => line.split(/ {2,}/, 4))).toEqual(promised);
  expect(promised).toHaveLength(6);

  const { Summary, Differences } = workbookSheets(readFileSync(dispute));
  expect(Summary).toContainEqual([
    ['Overbilled', 's'],
    [700.22, 'n'],
  ]);
  expect(Summary).toContainEqual([
    ['Underbilled', 's'],
    [181.58, 'n'],
  ]);
  expect(Differences[5].slice(0, 9).map(([value]) => value)).toEqual([
    'Wrong amount',
    '102/T1/STTLWA/EVRTWA',
    '6 7',
    394.46,
    356.9,
    37.56,
    expect.stringContaining('1-year ds1-tvp rate'),
    '5.6.14(A)',
    'Monthly charge: $178.45 x 2 SALs x 1 month',
  ]);
});

test('our own invoices reconcile clean, with corrections, adjustments and penalties, closed or not', async () => {
  const credit = {
    type: 'adjustment.posted',
    accountId: 'late',
    effectiveOn: '2024-01-05',
    reason: 'goodwill',
    note: 'Outage',
  };
  await app.ask('/v1/events', [
    { ...credit, id: 'a1', amount: '-25.00' },
    { ...credit, id: 'a2', amount: '-5.00', circuitId: 'wa' },
  ]);
  for (const [period, format] of [
    ['2023-03', 'csv'],
    ['2023-04', 'xlsx'],
    ['2024-01', 'csv'],
  ]) {
    const { status, stdout } = await reconcile(await invoiceFile('late', period, format), 'late', period);
    const report = JSON.parse(stdout);
    expect([status, report.differences, report.billed]).toEqual([0, [], report.expected]);
    // March was booked with all of Washington's $178.45, and April corrects it to $59.48 beside Oregon's $181.58.
    if (period === '2023-03') expect(report.notes.join()).toContain('booked as $360.03');
    if (period === '2023-04') expect(report.billed).toBe('62.61');
    if (period === '2024-01')
      expect([report.lines, report.notes.at(-1)]).toEqual([4, expect.stringContaining('not closed')]);
  }
  const events = toNdjson(Object.values(sampleEvents('late')));
  const onFiles = await reconcile(join(folder, '2023-04.xlsx'), 'late', '2023-04', ['--against', '-'], events);
  expect([onFiles.status, JSON.parse(onFiles.stdout).setAside]).toEqual([
    0,
    [{ reason: 'earlier-month', rows: [3, 4], amount: '-118.97' }],
  ]);
});

test('the database knows a circuit that left before its last snapshot', async () => {
  const { status, stdout } = await reconcile('-', 'late', '2023-08', [], 'Circuit,Amount\nOR,181.58\nWA,178.45\n');
  expect([status, JSON.parse(stdout).differences]).toMatchObject([
    1,
    [{ kind: 'billed-after-disconnect', circuitId: 'wa' }],
  ]);
});

test.each([
  ['nobody', 'Circuit,Amount\na,1\n', 'no account "nobody"'],
  ['demo-opp', 'Circuit,Amount\na,one\n', 'standard input, row 2: Amount: "one" is not an amount'],
  ['demo-opp', '', 'standard input'],
])('refuses account %s with %j', async (account, bill, message) => {
  const flags = ['--account', account, '--period', '2023-04', '--against', 'examples/opp.ndjson'];
  expect(await runCommand(['reconcile', '-', ...flags], {}, bill)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('in the console, an auditor uploads a bill, names its column, and downloads the workbook', async () => {
  expect((await app.service.run(['import', 'examples/audit/orders.xlsx'])).status).toBe(0);
  const bill = join(folder, 'theirs.csv');
  const rows = [
    '101 t1 ptldor bvtnor,402.82',
    '102/T1/STTLWA/EVRTWA,356.90',
    '104/T1/STTLWA/KRLDWA,178.45',
    '=1+1,9.00',
  ];
  writeFileSync(bill, ['ECCKT,Net USD', ...rows].join('\n'));
  const page = await app.open(
    '/reconcile',
    { account: 'harbor', period: '2024-03' },
    await app.createKey('auditor', 'auditor', 'harbor'),
  );
  await page.locator('input[type=file]').setInputFiles(bill);
  expect((await rowsOf(page, 'Problems')).join()).toContain('has no column for amount');
  await page.getByLabel('Read Net USD as').selectOption('amount');
  expect((await rowsOf(page, 'Differences')).map(([kind]) => kind).slice(0, 4)).toEqual([
    'Billed after disconnect',
    'Unknown circuit or charge',
    'Wrong amount',
    'Not billed',
  ]);
  // $178.45 + $9.00 + 2 x ($201.41 - $181.58)
  expect(await factOf(page, 'Overbilled')).toBe('$227.11');
  await photograph(page, 'reconcile');
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Download the workbook' }).click(),
  ]);
  expect(workbookSheets(readFileSync(await download.path())).Differences[2][1]).toEqual(['=1+1', 's']);
  expect(await app.browser.closePages()).toEqual([]);
});
