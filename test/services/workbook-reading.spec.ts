import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { Refusal } from '#contract';
import { readChartOfAccounts, readEvents, type ReadingOptions } from '#files';
import { makeWorkbook, ORDERS_AND_RATES } from '../support/make-workbook.js';

const RATES = { sheet: 'Rates', ratesAccount: 'acme', ratesEffectiveOn: '2023-01-01' };

function read(source: string | Buffer, options: ReadingOptions = {}) {
  const warnings: string[] = [];
  const bytes = typeof source === 'string' ? makeWorkbook(source) : source;
  const located = readEvents([{ name: 'a.xlsx', bytes }], { ...options, warn: (text) => warnings.push(text) });
  const events = located.map(({ event }) => event as any);
  return { events, warnings: warnings.join('\n'), circuits: events.map(({ circuitId }) => circuitId) };
}

const ONE = "add([HEADER, order('o1', 'c1')])\n";

test('the sample workbook lists its tables, and gives the same events as CSV', () => {
  const bytes = readFileSync(`${__dirname}/../files/workbook.xlsx`);
  expect(() => read(bytes)).toThrow(/"Orders" and "Rates"; choose one with --sheet/);
  expect(() => read(bytes, { sheet: 'Order book' })).toThrow('it has "Read me", "Orders" and "Rates"');
  const csv = `id,type,accountId,effectiveOn,circuitId,service,element,quantity,zone
o1,circuit.added,acme,2023-01-16,0071,ds1,channel-termination,1,1
o2,circuit.added,acme,2023-01-17,0072,ds1,channel-termination,1,1`;
  expect(read(bytes, { sheet: 'Orders' }).events).toEqual(read(Buffer.from(csv)).events);
  expect(read(bytes, RATES).events[0].rates[0].monthly).toBe('153.4125');
});

test('ids are read as they are shown', () => {
  const { circuits } = read(`add([HEADER])
for at, (id, format) in enumerate([(71, '0000'), (12345, '000'), (5550123, '000\\\\-00000'), (7, '"CKT-"000'),
    (503556123456, 'General'), (999999999999999, '0.00E+00'), (1234, '#,##0')]):
  add([order(f'o{at}', id)])
  sheet.cell(at + 2, 5).number_format = format`);
  expect(circuits).toEqual(['0071', '12345', '055-50123', 'CKT-007', '503556123456', '999999999999999', '1234']);
});

test.each([
  ['153.40000000000001', {}, '153.40'],
  ['153.39999999999998', {}, '153.40'],
  ['5.9999999999945403E-2', {}, '0.06'],
  ['1.234', {}, '1.234'],
  ['1.234', { decimalMark: 'comma' }, '1.234'],
])('the stored amount %s with %j is %s', (stored, options, amount) => {
  const script = `${ORDERS_AND_RATES}\nedit('sheet3.xml', '153.4125', '${stored}')`;
  expect(read(script, { ...RATES, ...options }).events[0].rates[0].monthly).toBe(amount);
});

test.each([
  ['the 1900 system', '', 44942],
  ['the 1904 system', 'book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904', 43480],
  ['ISO cells', 'book.iso_dates = True', 44942],
])('dates in %s', (_, setting, serial) => {
  const { events } = read(`${setting}
add([HEADER, order('o1', 'a'), order('o2', 'b', datetime(2023, 1, 16, 23, 59)), order('o3', 'c'), order('o4', 'd', ${serial})])
sheet['D4'].number_format = '[$-409]d\\\\-mmm\\\\-yy;@'`);
  expect(events.map(({ effectiveOn }) => effectiveOn)).toEqual(Array(4).fill('2023-01-16'));
});

test('shared, rich and escaped strings are read whole, under any prefix', () => {
  const { circuits } =
    read(`inline = lambda cells: ''.join(f'<c t="inlineStr"><is><t>{cell}</t></is></c>' for cell in cells)
row = lambda id, circuit: f'<row>{inline(order(id, 0)[:4])}{circuit}{inline(order(id, 0)[5:])}</row>'
rows = row('o1', '<c t="inlineStr"><is><r><t>A&amp;</t></r><r><rPr><b/></rPr><t>&lt;B></t></r></is></c>') + row('o2', '<c t="s"><v>0</v></c>')
extra['xl/worksheets/sheet1.xml'] = f'<worksheet><sheetData><row>{inline(HEADER)}</row>{rows}</sheetData></worksheet>'
edit('workbook.xml.rels', 'relationships">', 'relationships"><Relationship Id="s" Type="a/sharedStrings" Target="texts.xml"/>')
extra['xl/texts.xml'] = '<x:sst xmlns:x="x"><x:si><x:r><x:t>ca&#241;on </x:t></x:r><x:r><x:t>&#x1F600;_x005F_x0041_</x:t></x:r><x:rPh><x:t>no</x:t></x:rPh></x:si></x:sst>'`);
  expect(circuits).toEqual(['A&<B>', 'cañon 😀_x0041_']);
});

test('a formula gives its stored result, and needs none in a row of totals', () => {
  const { events, warnings } = read(`${ONE}sheet['H2'] = '=1+2'
add([['Total', None, None, None, None, None, None, '=SUM(H2:H2)']])
edit('sheet1.xml', '1+2</f><v/>', '1+2</f><v>3</v>')`);
  expect(events[0].elements[0].quantity).toBe(3);
  expect(warnings).toContain('row 3: skipped as a row of totals');
});

test.each([
  ["sheet['I2'] = '=1+1'", 'a.xlsx, cell I2: zone: is a formula with no stored result'],
  ["sheet['A3'] = '=A2'", 'cell A3: id: is a formula with no stored result'],
  ["sheet['E2'] = '#N/A'", 'cell E2: circuitId: holds the error "#N/A"'],
  ["sheet['E2'] = 1234567890123450", 'cell E2: circuitId: is damaged'],
  [
    "add([order('o2', 'c2')]); sheet['H2'].number_format = '0.00'; sheet.merge_cells('H2:H3')",
    'cell H2: quantity: is an amount merged',
  ],
  ["sheet['XFD1048576'] = 1", 'more than 5000000 cells by the cell XFD1048576'],
  ["edit('sheet1.xml', '</sheetData>', '')", 'damaged workbook: its XML is not well formed'],
  ["extra['xl/worksheets/sheet1.xml'] = '<a>' * 1000", 'nests more than 64 deep'],
  ["extra['xl/worksheets/sheet1.xml'] = '<a>' + 'x' * (9 << 20)", 'longer than any cell'],
  ["extra['xl/workbook.bin'] = ''", 'is an .xlsb workbook; save it as .xlsx or CSV'],
])('%s is refused', (change, message) => {
  expect(() => read(ONE + change)).toThrow(message);
});

test('merged and hidden cells are read, with a word', () => {
  const { events, warnings } = read(`add([['January'], HEADER, order('o1', 'a'), order('o2', 'b')])
sheet.merge_cells('A1:I1'); sheet.merge_cells('C3:C4')
sheet.row_dimensions[4].hidden = True
sheet.column_dimensions['I'].hidden = True
sheet['XFD1048576'].number_format = '0.00'`);
  expect(events.map(({ accountId }) => accountId)).toEqual(['acme', 'acme']);
  expect(warnings).toMatch(/hidden rows .*: 4\n.*hidden columns .*: I\n.*merged .*: C3:C4/);
});

test('a hidden sheet is neither read nor passed over in silence', () => {
  const bytes = makeWorkbook(`${ONE}old = book.create_sheet('Old'); old.sheet_state = 'veryHidden'
add([HEADER, order('o2', 'c2')], old)`);
  expect(() => read(bytes)).toThrow('"Orders" and "Old" (hidden)');
  expect(read(bytes, { sheet: 'Old' })).toMatchObject({
    circuits: ['c2'],
    warnings: expect.stringContaining('"Old" is hidden'),
  });
});

test('other kinds of workbook are refused by name', () => {
  const compound = (stream: string) =>
    Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.from(stream, 'utf16le')]);
  const zip = (name: string, text: string) => Buffer.from(zipSync({ [name]: strToU8(text) }, { level: 0 }));
  expect(() => read(compound('Workbook'))).toThrow(/is an \.xls workbook.*save it as \.xlsx or CSV/);
  expect(() => read(compound('EncryptedPackage'))).toThrow('is an encrypted workbook; remove its password');
  expect(() => read(zip('mimetype', 'application/vnd.oasis.opendocument.spreadsheet'))).toThrow('is an .ods workbook');
  expect(() => read(zip('events.csv', 'id'))).toThrow('is a ZIP archive, not a workbook');
});

test('a part that lies about its size is refused', () => {
  const bytes = makeWorkbook("extra['xl/worksheets/sheet1.xml'] = b' ' * (300 << 20)");
  bytes.writeUInt32LE(1_000, bytes.lastIndexOf('xl/worksheets/sheet1.xml') - 46 + 24);
  expect(() => read(bytes)).toThrow('does not have the size and checksum that it declares');
});

test("the general ledger's names may come as a workbook", () => {
  const bytes = makeWorkbook("add([['type', 'name'], [], ['receivable', 120]]); sheet['B3'].number_format = '0000'");
  expect(readChartOfAccounts('a.xlsx', bytes)).toEqual([{ type: 'receivable', name: '0120', where: 'a.xlsx, row 3' }]);
});

test('a workbook that is spoilt anywhere gives events or a refusal', () => {
  const whole = makeWorkbook(`${ORDERS_AND_RATES}\nsheet.merge_cells('C2:C3')`);
  const parts = unzipSync(whole);
  const spoiltBytes = fc
    .tuple(fc.nat(whole.length - 1), fc.nat(255), fc.boolean())
    .map(([at, byte, isCut]) => (isCut ? whole.subarray(0, at) : Buffer.from(whole).fill(byte, at, at + 1)));
  const value = fc.constantFrom(
    '',
    '-1',
    '1e999',
    '1e-999',
    '99999999999',
    'NaN',
    '0',
    'ZZZ9999999',
    'A1:',
    's',
    'e',
    'd',
    '__proto__',
    '<',
    '&#99999999;',
  );
  const part = fc.constantFrom(
    'xl/worksheets/sheet2.xml',
    'xl/workbook.xml',
    'xl/styles.xml',
    'xl/_rels/workbook.xml.rels',
  );
  const spoiltXml = fc.tuple(part, fc.nat(), value).map(([name, nth, text]) => {
    const xml = strFromU8(parts[name]);
    const values = [...xml.matchAll(/(?<==")[^"]*|(?<=<v>)[^<]*/g)];
    const { index, 0: old } = values[nth % values.length];
    const spoilt = strToU8(xml.slice(0, index) + text + xml.slice(index + old.length));
    return Buffer.from(zipSync({ ...parts, [name]: spoilt }, { level: 0 }));
  });
  const outcomeOf = (bytes: Buffer) => {
    try {
      return read(bytes, { sheet: 'Orders' }).events;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return error.problems;
    }
  };
  fc.assert(
    fc.property(fc.oneof(spoiltBytes, spoiltXml), (bytes) => Array.isArray(outcomeOf(bytes))),
    { seed: 17, numRuns: 1_500 },
  );
});
