// A DS1 zone 1 termination from 16 January totals 649.00, and one from the 17th 644.00.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { parse } from 'csv-parse/sync';
import { photograph, rowsOf, startBrowser } from '../support/browser.js';
import { makeWorkbook, ORDERS_AND_RATES } from '../support/make-workbook.js';
import { workbookSheets } from '../support/read-documents.js';
import { ADMIN_KEY, COMMAND, ROOT, runCommand, startService, type RunningService } from '../support/termledger.js';

const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
const FORMULA = '=HYPERLINK("x")';
let service: RunningService;
let folder: string;

const file = async (path: string) => {
  const response = await fetch(service.url + path, { headers: { authorization: `Bearer ${ADMIN_KEY}` } });
  return { headers: response.headers, bytes: Buffer.from(await response.arrayBuffer()) };
};

beforeAll(async () => {
  folder = mkdtempSync(`${tmpdir()}/workbooks-`);
  service = await startService({ NODE_OPTIONS: '--max-old-space-size=512' });
  const orders = makeWorkbook(`add([HEADER, order('o1', '0071'), order('o2', '${FORMULA}', date(2023, 1, 17))])
sheet['E3'].data_type = 's'`);
  expect((await service.request('/v1/events', orders, { 'content-type': XLSX })).body).toMatchObject({ accepted: 2 });
  await service.request('/v1/closes', { through: '2023-01-31' });
});
afterAll(() => service.stop().finally(() => rmSync(folder, { recursive: true })));

/** The workbook has the CSV's cells, with no formula among them. Returns its rows by heading. */
function sameAsCsv(workbook: Buffer, csv: string | Buffer) {
  const [header, ...rows] = Object.values(workbookSheets(workbook))[0];
  const [headings, ...records]: string[][] = parse(csv);
  expect(header.map(([value]) => value)).toEqual(headings);
  expect(rows.length).toBeGreaterThan(0);
  const typed = (text: string, type: string) => {
    if (text === '') return [null, 'n'];
    if (type === 'n') return [Number(text), 'n'];
    return type === 'd' ? [`${text} 00:00:00`, 'd'] : [text.replace(/^'/, ''), 's'];
  };
  expect(rows).toEqual(records.map((cells, row) => cells.map((text, at) => typed(text, rows[row][at][1]))));
  return rows.map((cells) => Object.fromEntries(cells.map((cell, at) => [headings[at], cell])));
}

function expectFigures(rows: Record<string, [any, string]>[], column: string) {
  const figures = rows.map((row) => row[column]).filter(([value]) => value !== null);
  expect(new Set(figures.map(([, type]) => type))).toEqual(new Set(['n']));
  if (column !== 'rate') expect(figures.reduce((sum, [value]) => sum + value, 0)).toBe(1293);
  if ('circuitId' in rows[0])
    expect(new Set(rows.map(({ circuitId }) => circuitId[0]))).toEqual(new Set(['0071', FORMULA]));
}

test.each([
  ['/v1/ledger?accountId=acme', 'amount'],
  ['/v1/accounts/acme/statement?period=2023-01', 'amount'],
  ['/v1/journal?period=2023-01', 'debit'],
  ['/v1/rates?on=2023-01-31&plan=ds1-tvp', 'rate'],
])('%s comes as a workbook', async (path, column) => {
  const { headers, bytes } = await file(`${path}&format=xlsx`);
  expect(headers.get('content-type')).toBe(XLSX);
  expect(headers.get('content-disposition')).toMatch(/\.xlsx"$/);
  expectFigures(sameAsCsv(bytes, (await file(`${path}&format=csv`)).bytes), column);
});

test.each([
  ['export --account acme', 'amount'],
  ['replay --account acme --on 2023-01-31', 'amount'],
  ['statement --account acme --period 2023-01', 'amount'],
  ['totals --period 2023-01', 'amount'],
  ['journal --period 2023-01', 'credit'],
  ['rates --filed --on 2023-01-31 --plan ds1-tvp', 'rate'],
])('%s writes a workbook', async (command, column) => {
  const out = `${folder}/${command.split(' ')[0]}.xlsx`;
  const [saved, csv] = await Promise.all(
    [
      ['--out', out],
      ['--format', 'csv'],
    ].map((flags) => service.run([...command.split(' '), ...flags])),
  );
  expect(saved).toMatchObject({ status: 0, stdout: '' });
  expectFigures(sameAsCsv(readFileSync(out), csv.stdout), column);
});

test('bill reads a workbook from standard input, and writes one', async () => {
  const bill = ['bill', '-', '--through', '2023-01-31'];
  const workbook = makeWorkbook(ORDERS_AND_RATES);
  expect(await runCommand(bill, {}, workbook)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/"Orders".*"Rates".*--sheet/),
  });
  await runCommand([...bill, '--sheet', 'Orders', '--format', 'xlsx', '--out', `${folder}/bill`], {}, workbook);
  const csv = await runCommand([...bill, '--sheet', 'Orders', '--format', 'csv'], {}, workbook);
  const rows = sameAsCsv(readFileSync(`${folder}/bill`), csv.stdout);
  expect(new Set(rows.map(({ circuitId }) => circuitId[0]))).toEqual(new Set(['0071', '0072']));
  expect(rows.reduce((sum, { amount }) => sum + amount[0], 0)).toBe(1293);
});

test('a workbook is not written to a terminal', () => {
  const asTerminal = 'data:text/javascript,process.stdout.isTTY=true';
  const args = ['--import', asTerminal, COMMAND, 'rates', '--filed', '--format', 'xlsx'];
  expect(() => execFileSync(process.execPath, args, { cwd: ROOT, stdio: 'pipe' })).toThrow(
    'a terminal cannot show xlsx',
  );
});

test.each([
  ['unpacks past the limit', "extra['xl/worksheets/sheet1.xml'] = b' ' * (257 << 20)", 'more than 256 MiB'],
  ['has a cell in the last corner', "add([HEADER]); sheet['XFD1048576'] = 1", 'XFD1048576'],
  [
    'has too many cells',
    "extra['xl/worksheets/sheet1.xml'] = b'<worksheet><sheetData>' + (b'<row>' + b'<c><v>1.5</v></c>' * 50 + b'</row>') * 100001",
    'more than 5000000 cells',
  ],
  [
    'has too many rows',
    "add([HEADER]); edit('sheet1.xml', '</sheetData>', '<row><c><v>1</v></c></row>' * 400000 + '</sheetData>')",
    'more than 300000 rows',
  ],
])('a workbook that %s is refused by a service with a small heap', async (_, script, cause) => {
  const { status, body } = await service.request('/v1/events', makeWorkbook(script), { 'content-type': XLSX });
  expect([status, body.errors[0].message]).toEqual([413, expect.stringContaining(cause)]);
});

test('the console asks for the sheet, offers to keep unknown columns, shows the notes, and downloads a workbook', async () => {
  const buffer = makeWorkbook(`
add([HEADER + ['Sales rep'], order('b1', '0071', account='birch') + ['Ann']])
sheet.row_dimensions[2].hidden = True
add([HEADER, order('b2', 'other', account='birch')], book.create_sheet('Last "year"'))`);
  const browser = await startBrowser(service.url);
  try {
    const page = await browser.open(`/#/import?key=${ADMIN_KEY}`, '2023-02-02');
    const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
    await page.locator('input[type=file]').setInputFiles({ name: 'orders.xlsx', mimeType: XLSX, buffer });
    await page.getByLabel('Sheet', { exact: true }).waitFor();
    expect(await page.getByLabel('Sheet', { exact: true }).locator('option').allTextContents()).toEqual([
      'Choose one',
      'Orders',
      'Last "year"',
    ]);
    await photograph(page, 'import-sheets');
    await page.getByLabel('Sheet', { exact: true }).selectOption('Orders');
    expect((await rowsOf(page, 'Problems')).join()).toContain('Sales rep');
    await page.getByLabel('Keep unknown columns').check();
    await page.getByText('hidden rows were read like the others: 2').waitFor();
    await photograph(page, 'import-workbook');
    await press('Record 1 event');
    await page.getByText('Recorded 1 event.').waitFor();
    await page.getByText('hidden rows were read like the others: 2').waitFor();
    const { body } = await service.request('/v1/accounts/birch/events');
    expect(JSON.stringify(body)).toMatch(/"Sales rep":"Ann"/);

    const ledger = await browser.open(`/#/ledger?account=acme&key=${ADMIN_KEY}`, '2023-02-02');
    const [download] = await Promise.all([
      ledger.waitForEvent('download'),
      ledger.getByRole('button', { name: 'Download Excel' }).click(),
    ]);
    expect(download.suggestedFilename()).toBe('ledger-acme.xlsx');
    expect(readFileSync(await download.path())).toEqual((await file('/v1/ledger?accountId=acme&format=xlsx')).bytes);
    expect(await browser.closePages()).toEqual([]);
  } finally {
    await browser.stop();
  }
});
