import { readEvents } from './read-events.js';
import { readSheet } from './sheet.js';

function read(lines: string[], options = {}) {
  const warnings: string[] = [];
  const source = { name: 'f', bytes: Buffer.from(lines.join('\n')) };
  const events = readEvents([source], { ...options, warn: (text) => warnings.push(text) }).map(({ event }) => event);
  return { events, warnings: warnings.join('\n') };
}

const HEADER = 'id,type,accountId,effectiveOn,circuitId,service,element,quantity,zone';
const add = (n: number | string, circuit = `c${n}`) =>
  `o${n},circuit.added,a,2023-01-16,${circuit},ds1,channel-termination,1,1`;
const drop = (cells: string) => `d,circuit.disconnected,a,2023-02-11,c1,${cells}`;
const plain = read([HEADER, add(1), add(2)]).events;
const RATES = 'plan,state,monthly,nonrecurring';
const FLAGS = { ratesAccount: 'a', ratesEffectiveOn: '2023-01-01' };
const KEEP = { keepUnknownColumns: true };

describe("a report's furniture", () => {
  test.each([
    ['a title', ['Orders,,,', 'Run on:,2023-02-01', HEADER, add(1), add(2)], 'row 1: skipped as a title: "Orders"'],
    ['a title of field names', ['Account ID,a,Plan,x', HEADER, add(1), add(2)], 'row 1: skipped as a title'],
    ['a repeated header', [HEADER, add(1), `\f${HEADER.toUpperCase()}`, add(2)], 'row 3: skipped as a repeat'],
    [
      'pages',
      ['Orders, page 1', HEADER, add(1), 'Page 1 of 2', 'Orders, page 2', HEADER, add(2), '(2 rows)'],
      "rows 4, 5 and 8: skipped as a page's title or footer",
    ],
    ['an underlined header', [HEADER, HEADER.replace(/\w/g, '-'), add(1), add(2)], 'row 2: skipped as a page'],
    ['totals', [HEADER, add(1), 'a Total,,,,,,,1,', add(2), ',,,,,,Grand total:,2,'], 'rows 3 and 5: skipped as a row'],
    ['a sum with no label', [HEADER, add(1), add(2), ',,,,,,,2,'], 'row 4: skipped as a row of totals'],
    ['a count', [HEADER, add(1), add(2), 'Record count: 2,,,,,,,,'], "row 4: skipped as a page's title or footer"],
    ['a separator after each row', [HEADER, `${add(1)},`, `${add(2)},`], 'rows 2 and 3: has 10 cells under 9'],
  ])('%s is skipped with a note', (_name, lines, note) => {
    expect(read(lines)).toEqual({ events: plain, warnings: expect.stringContaining(note) });
  });

  test.each([
    ['accountId', '"Account\nID"'],
    ['circuitId', '"Circuit\nID"'],
    ['id', '"id"'],
  ])('%s may be headed %j', (field, heading) => {
    expect(read([HEADER.replace(field, heading), add(1), add(2)])).toEqual({ events: plain, warnings: '' });
  });

  test('an event may be named Total', () => {
    expect(read([HEADER, add(1).replace('o1', 'Total')]).events).toMatchObject([{ id: 'Total' }]);
  });

  test('like notes are joined, however many there are', () => {
    const pages = Array.from({ length: 100 }, (_, n) => [HEADER, add(n)]).flat();
    expect(read(pages).warnings).toBe('f, rows 3, 5, 7, 9, 11 and 94 more: skipped as a repeat of the header');
  });
});

test.each([
  ['a header sorted last', [add(1), HEADER], 'row 1: holds data above the header'],
  ['a header sorted far down', [...Array.from({ length: 80 }, (_, n) => add(n)), HEADER], 'which is row 81'],
  ['a rate above its header', ['ds1-tvp,OR,1,2', RATES, 'opp,WA,3,4'], 'row 1: holds data above'],
  ["an element's row above the header", ['o1,,,,,,channel-termination,1,1', HEADER, add(1)], 'row 1: holds data'],
  ['a second table', [HEADER, add(1), RATES, 'opp,WA,3,4'], 'row 3: is a header with other columns'],
  ['a number that is no sum', [HEADER, add(1), add(2), ',,,,,,,3,'], 'row 4: type'],
  ['split thousands', [RATES, 'opp,OR,9.50,', 'opp,WA,$1,262.75,'], 'row 3: monthly: has 5 cells under 4'],
  ['split thousands in every row', [RATES, 'opp,OR,1,100,', 'opp,WA,2,262.75,'], 'row 2: monthly: has 5 cells'],
  ['a split decimal comma', [RATES, 'opp,OR,153,40,'], 'if 153,40 is one number'],
  ['a split under an empty heading', [`${RATES},`, 'opp,OR,9.50,', 'opp,WA,1,262.75,'], 'row 3: monthly'],
  ['a dash for a rate', [RATES, 'opp,OR,9.50,-'], 'row 2: nonrecurring: must be dollars'],
  ['an open quote mark', [HEADER, add(1), add(2, '"c2')], 'row 3: is not valid CSV: a cell opens with a quote'],
  ['quote marks that join rows', [HEADER, add(1, '"c1'), add(2, 'c2"')], 'row 2: has a cell that opens with a quote'],
  ['a row pasted again', [HEADER, add(1), add(2), add(1)], 'row 4: repeats an earlier row, 2'],
  ...['5.03556e+11', '5.03556E11', '5e+11', '"5,03556E+011"', '1e+05'].map((id) => [
    id,
    [HEADER, add(1, id)],
    'damaged',
  ]),
  ['a disconnect of part of a circuit', [HEADER, add(1).replace(',1,1', ',2,1'), drop('ds1,,1,')], 'row 3: quantity'],
  ['a list of circuits', ['Circuit ID,Type,State,Monthly', 'c,T1,OR,1'], 'termledger inventory'],
  ['a list with no known heading', ['ECCKT,Install Date', 'c,2023-01-01'], 'termledger inventory'],
])('%s is refused', (_name, lines, cause) => {
  expect(() => read(lines, FLAGS)).toThrow(cause);
});

test('amounts that may be one split number get a warning, even if the cells add up', () => {
  expect(read([RATES, 'opp,OR,1,262.75'], FLAGS).warnings).toContain('row 2: monthly: this cell and the next');
});

test.each([
  ['="0071"', '0071', ''],
  ['"=""0071"""', '0071', ''],
  ['12" rack', '12" rack', 'f, row 2: a quote mark inside a cell was kept as text'],
  ['"A" end', '"A" end', 'f, row 2: a quote mark inside a cell was kept as text'],
  ['5e11', '5e11', ''],
  ['None', 'None', ''],
  ['NULL', 'NULL', 'f, row 2: circuitId: "NULL" was taken as it stands, and not for an empty cell'],
  ['5031.0', '5031.0', 'f, row 2: circuitId: was taken as it stands, but a spreadsheet may have changed it'],
])('the cell %s is the circuit %s', (cell, circuitId, warnings) => {
  expect(read([HEADER, add(1, cell), add(2, '"b, c" ')])).toMatchObject({
    events: [{ circuitId }, { circuitId: 'b, c' }],
    warnings,
  });
});

describe('cells that say nothing', () => {
  test.each(['NULL', 'null', '\\N', 'N/A', 'None', 'nan', '-'])('%s is an empty cell', (word) => {
    const lines = [`${HEADER},planId,miles,termYears`, ...[1, 2].map((n) => `${add(n)},${word},${word},${word}`)];
    expect(read(lines)).toEqual({ events: plain, warnings: expect.stringContaining('was taken for an empty cell') });
  });

  test('a plan that the file enrols keeps its id, and so does an ACNA', () => {
    const enrol = 'p,plan.enrolled,a,2023-01-01,,,,,,None,opp,3,';
    const { events } = read([`${HEADER},planId,plan,termYears,acna`, enrol, `${add(1)},None,opp,3,NAN`]);
    expect(events[1]).toMatchObject({ planId: 'None', acna: 'NAN' });
  });

  test("an event's later rows may have NULL in its own cells", () => {
    const { events } = read([HEADER, add(1), 'o1,NULL,NULL,NULL,NULL,NULL,channel-termination,1,2']);
    expect(events).toMatchObject([{ elements: [{ zone: 1 }, { zone: 2 }] }]);
  });

  test('a disconnect may restate its circuit, a row for each element', () => {
    const { events, warnings } = read([HEADER, drop('ds1,channel-termination,1,1'), 'd,,,,,,channel-termination,1,2']);
    expect(events).toEqual(read([HEADER, drop(',,,')]).events);
    expect(warnings).toContain('row 2: ignored service, element, quantity and zone on circuit.disconnected');
  });

  test('an element given twice is billed twice, with a warning', () => {
    const { events, warnings } = read([HEADER, add(1), 'o1,,,,,,channel-termination,,1']);
    expect(events[0].elements).toHaveLength(2);
    expect(warnings).toContain('row 2 and row 3: the same element is given twice');
  });
});

describe('unknown columns', () => {
  test('are kept in meta, as a list where the rows of an event differ', () => {
    const lines = [`${HEADER},Notes,CLLI,__proto__,Address`, `${add(1)},new,A,x,1 Main St`, `${add(1)},,Z,x,`];
    expect(JSON.stringify(read(lines, KEEP).events[0].meta)).toBe(
      '{"Notes":"new","CLLI":["A","Z"],"__proto__":"x","Address":"1 Main St"}',
    );
  });

  test.each([
    ['quantitiy', 'quantity'],
    ['Plan IDs', 'planId'],
    ['Mileage', 'miles'],
    ['Established Date', 'establishedOn'],
    ['zoen', 'zone'],
  ])('do not take in %s', (heading, field) => {
    expect(() => read([`${HEADER},${heading}`, `${add(1)},1`], KEEP)).toThrow(`did you mean ${field}?`);
  });
});

describe('a rate table with dates', () => {
  const dated = (...rows: string[]) => [`${RATES},effectiveOn`, ...rows];

  test('gives the events that a file for each date would', () => {
    const alone = (day: string, ...rows: string[]) =>
      read([RATES, ...rows], { ...FLAGS, ratesEffectiveOn: day }).events;
    const lines = dated('opp,OR,1,,2023-01-01', 'opp,OR,2,,2023-02-01', 'opp,ID,4,,', 'opp,WA,3,,1 Jan 2023');
    expect(read(lines, { ratesAccount: 'a' })).toEqual({
      events: [...alone('2023-01-01', 'opp,OR,1,', 'opp,WA,3,'), ...alone('2023-02-01', 'opp,OR,2,', 'opp,ID,4,')],
      warnings: 'f, row 4: effectiveOn: is empty, so the one above was used',
    });
  });

  test('names the flag that its column contradicts', () => {
    expect(() => read(dated('opp,OR,2,,2023-02-01'), FLAGS)).toThrow('effectiveOn: differs from --rates-effective-on');
  });
});

test('any sheet gives its headings, its numbered rows and its totals', () => {
  const bytes = Buffer.from('March bill\nCkt;Due;Remark\nTotal Wireless;1,50;\n\nTotal;1,50;\n');
  const knows = (heading: string) => ['Ckt', 'Due'].includes(heading);
  expect(readSheet({ name: 'f', bytes }, { knows })).toMatchObject({
    headings: ['Ckt', 'Due', 'Remark'],
    rows: [{ number: 3, cells: ['Total Wireless', '1,50', ''] }],
    totals: [{ number: 5 }],
    warnings: ['f, row 1: skipped as a title: "March bill"', 'f, row 5: skipped as a row of totals'],
  });
});

test('a total may have a remark in a column that is not read, but no words in one that is', () => {
  const bytes = Buffer.from('Customer,Ckt,Due,Remark\nTotal,c1,1.50,checked\nTotal,,1.50,checked\n');
  const knows = (heading: string) => ['Customer', 'Ckt', 'Due'].includes(heading);
  expect(readSheet({ name: 'f', bytes }, { knows })).toMatchObject({
    rows: [{ number: 2 }],
    totals: [{ number: 3 }],
    warnings: ['f, row 3: skipped as a row of totals'],
  });
});
