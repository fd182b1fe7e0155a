// 5.7.18(A) prices a secondary SAL in Oregon at $181.58 a month on a 3-year DS1 TVP of the lowest level, at $172.19 on
// the next level, and at $201.41 on a 1-year plan. An installation is $450.00.
import { validateEvent } from '#contract';
import { readBill } from '#files';
import { runSteps } from '#outlook';
import { expectationOfEvents, reconcile } from '#reconciliation';

const sal = (quantity: number) => [{ element: 'sal', quantity, state: 'OR', cdl: 'secondary' }];
const plan = { type: 'plan.enrolled', planId: 'p', plan: 'ds1-tvp', termYears: 3, commitment: 2 };
const circuit = (circuitId: string, quantity = 1, more = {}) => ({
  type: 'circuit.added',
  circuitId,
  planId: 'p',
  service: 'ds1',
  elements: sal(quantity),
  ...more,
});
const disconnect = (circuitId: string, effectiveOn: string) => ({
  type: 'circuit.disconnected',
  circuitId,
  effectiveOn,
});
const rename = (circuitId: string, newCircuitId: string, effectiveOn: string) => ({
  type: 'circuit.renamed',
  circuitId,
  newCircuitId,
  effectiveOn,
});
const rates = (effectiveOn: string, row: object) => ({ type: 'rates.published', effectiveOn, rates: [row] });

function compare(events: object[], csv: string, { period = '2023-06', column = [] as string[] } = {}) {
  const valid = [plan, ...events].map((event, at) => {
    const checked = validateEvent({ id: `e${at}`, accountId: 'acme', effectiveOn: '2023-01-01', ...event });
    expect(checked.problems).toBeUndefined();
    return checked.event!;
  });
  const bill = readBill({ name: 'bill.csv', bytes: Buffer.from(csv) }, { column });
  return runSteps(reconcile(bill, runSteps(expectationOfEvents(valid, 'acme', period))));
}
const simple = (...rows: string[]) => ['Circuit,Amount', ...rows].join('\n');
const described = (...rows: string[]) => ['Circuit,Description,Amount', ...rows].join('\n');
const found = (...given: Parameters<typeof compare>) =>
  compare(...given).differences.map(({ kind, circuitId, billed, expected, cause }) =>
    [kind, String(circuitId), billed, expected, cause?.code].join(' ').trim(),
  );

describe('ids', () => {
  test.each(['101/T1/ab', '101 t1 AB', '101.T1.AB', '101T1AB', ' １０１/T1/AB\u200b'])('%s is 101/T1/AB', (id) => {
    expect(found([circuit('101/T1/AB')], simple(`${id},181.58`))).toEqual([]);
  });

  test('two of our circuits that look alike stay apart, and an id that fits both goes to neither', () => {
    const ours = [circuit('A-1'), circuit('a1', 2)];
    expect(found(ours, simple('a-1,181.58', 'A1,363.16'))).toEqual([]);
    const { differences } = compare([circuit('A-1'), circuit('A.1')], simple('A-1,181.58', 'A/1,181.58'));
    expect(differences).toMatchObject([
      { kind: 'unknown-circuit', circuitId: 'A/1', working: expect.stringContaining('"A-1" or "A.1"') },
      { kind: 'not-billed', circuitId: 'A.1' },
    ]);
  });

  test('numbers that are parted elsewhere are another circuit, and lost zeros are not', () => {
    expect(found([circuit('T-1-23'), circuit('0071')], simple('T-12-3,181.58', '71,181.58'))).toEqual([
      'unknown-circuit T-12-3 181.58 0.00',
      'not-billed T-1-23 0.00 181.58',
    ]);
  });

  test('a renamed circuit is found by an earlier or a later id, unless another circuit has taken that', () => {
    const ours = [circuit('old'), rename('old', 'mid', '2023-03-01'), rename('mid', 'new', '2023-09-01')];
    for (const id of ['old', 'mid', 'NEW']) expect(found(ours, simple(`${id},181.58`))).toEqual([]);
    expect(found(ours, simple('old,181.58', 'mid,181.58'))).toEqual(['billed-twice mid 363.16 181.58']);
    const reused = [...ours, circuit('old', 2, { effectiveOn: '2023-04-01' })];
    expect(found(reused, simple('old,363.16', 'mid,181.58'))).toEqual([]);
  });
});

test.each([
  ['two ends', 2, ['181.58', '181.58'], []],
  ['a copy', 1, ['181.58', '181.58'], ['billed-twice c 363.16 181.58']],
  ['two ends and a copy', 2, ['181.58', '181.58', '181.58'], ['billed-twice c 544.74 363.16']],
  ['both ends in one line, twice', 2, ['363.16', '363.16'], ['billed-twice c 726.32 363.16']],
  ['two ends at a wrong rate', 2, ['190.00', '190.00'], ['wrong-amount c 380.00 363.16']],
  ['one end of two', 2, ['181.58'], ['wrong-amount c 181.58 363.16 unit-count']],
  ['a copy that is credited', 1, ['181.58', '181.58', '(181.58)'], []],
  ['a credit that we lack', 1, ['181.58', '20.00 CR'], ['wrong-amount c 161.58 181.58 extra-line']],
  [
    'a wrong rate, twice',
    1,
    ['201.41', '201.41'],
    ['billed-twice c 201.41 0.00', 'wrong-amount c 201.41 181.58 other-term'],
  ],
  ['another level', 1, ['172.19'], ['wrong-amount c 172.19 181.58 other-level']],
  ['a cent off another level', 1, ['172.20'], ['wrong-amount c 172.20 181.58']],
])('%s', (_name, units, amounts, expected) => {
  expect(found([circuit('c', units)], simple(...amounts.map((amount) => `c,${amount}`)))).toEqual(expected);
});

test('a second end that the circuit lacks is no copy', () => {
  expect(found([circuit('c')], 'ECCKT,End,MRC\nc,A,181.58\nc,Z,181.58')).toEqual([
    'wrong-amount c 363.16 181.58 unit-count',
  ]);
});

test.each([
  [
    'month-to-month-rate',
    '250.00',
    rates('2023-01-01', { plan: 'month-to-month', element: 'sal', monthly: '250.00' }),
    '181.58',
  ],
  ['replaced-rate', '181.58', rates('2023-04-01', { plan: 'ds1-tvp', monthly: '170.00' }), '170.00'],
  ['later-rate', '190.00', rates('2023-08-01', { plan: 'ds1-tvp', monthly: '190.00' }), '181.58'],
  // $181.58 x 10/30 is $60.53.
  ['part-month-billed-whole', '181.58', disconnect('c', '2023-06-11'), '60.53'],
  ['other-term', '67.14', disconnect('c', '2023-06-11'), '60.53'],
  ['other-term', '201.41', disconnect('c', '2023-06-11'), '60.53'],
])('the cause %s explains %s', (code, billed, event, expected) => {
  expect(found([circuit('c'), event], simple(`c,${billed}`))).toEqual([`wrong-amount c ${billed} ${expected} ${code}`]);
});

test('a circuit is billed after its disconnect, and unknown before its first day', () => {
  const ours = [circuit('gone'), disconnect('gone', '2023-06-01'), circuit('soon', 1, { effectiveOn: '2023-07-01' })];
  expect(found(ours, simple('GONE,181.58', 'soon,181.58', 'nil,5', 'nil,-5'))).toEqual([
    'billed-after-disconnect gone 181.58 0.00',
    'unknown-circuit soon 181.58 0.00',
  ]);
  expect(found(ours, simple('gone,-181.58'))).toEqual(['wrong-amount gone -181.58 0.00']);
});

test('an installation that is left out is not billed, with its clause', () => {
  const { differences } = compare([circuit('c', 1, { effectiveOn: '2023-06-01' })], simple('c,181.58'));
  expect(differences).toMatchObject([{ kind: 'not-billed', difference: '-450.00', clause: '5.6.14(J), 5.6.14(A)' }]);
});

test('lines with no circuit are set against the charges of plans, and a tax stands alone', () => {
  // 5.6.14(I): one SAL short for the year is $181.58 x 4 months.
  const january = (...rows: string[]) =>
    found([circuit('c')], described('c,SAL,181.58', ...rows), { period: '2024-01' });
  expect(january(',Shortfall,726.32')).toEqual([]);
  expect(january('p,Penalty,726.32')).toEqual([]);
  expect(january()).toEqual(['not-billed null 0.00 726.32']);
  expect(january(',Shortfall,726.32', ',Shortfall,726.32')).toEqual(['billed-twice null 1452.64 726.32']);
  expect(january(',Shortfall,800', 'N/A,Sales tax,9.10')).toEqual([
    'unknown-circuit null 9.10 0.00',
    'wrong-amount null 800.00 726.32',
  ]);
});

test('a circuit that is named only on its first line gets the lines that complete it', () => {
  expect(found([circuit('c', 2)], described('c,SAL,181.58', ',SAL,181.58', ',Tax,3.00'))).toEqual([
    'unknown-circuit null 3.00 0.00',
  ]);
});

test('a circuit with no rate is neither right nor overbilled', () => {
  const report = compare([circuit('c'), circuit('m', 1, { planId: undefined })], simple('c,181.58', 'm,250.00'));
  expect(report).toMatchObject({
    agrees: false,
    differences: [],
    billed: '181.58',
    overbilled: '0.00',
    unchecked: '250.00',
  });
  expect(report.unrated).toMatchObject([{ circuitId: 'm', billed: '250.00', rows: [3] }]);
});

test("other accounts' lines, totals and balances are set aside, and said to be", () => {
  const csv = `BAN,Circuit ID,Description,MRC,NRC,Taxes,Total
503-1,,Previous balance,,,,99.00
503-1,c,SAL,181.58,0,2.00,183.58
503-1,c,Circuit total,181.58,0,2.00,183.58
503-2,c,SAL,7.00,,,7.00
,,Grand total,188.58,0,2.00,190.58`;
  const report = compare([circuit('c'), { type: 'account.described', name: 'Acme', ban: '5031' }], csv);
  expect(report.differences).toMatchObject([{ circuitId: null, billed: '2.00', detail: 'Billed as: Taxes.' }]);
  expect(report.setAside.map(({ reason, rows }) => [reason, rows])).toEqual([
    ['balance', [2]],
    ['total', [4]],
    ['other-account', [5]],
  ]);
  expect(report.notes.join('\n')).toMatch(/row 6: skipped as a row of totals[^]*other accounts: row 5, \$7\.00/);
});

test('unknown headings can be named, and a bad amount is refused with its place', () => {
  const csv = 'Leitung;Betrag\nc;181,58';
  expect(() => compare([circuit('c')], csv)).toThrow(/no column for circuitId.*"Leitung" and "Betrag"/);
  for (const column of [
    ['Leitung=circuitId', 'Betrag=amount'],
    ['#1=circuitId', '#2=amount'],
  ])
    expect(found([circuit('c')], csv, { column })).toEqual([]);
  expect(() => compare([circuit('c')], simple('c,181.58', 'c,abc'))).toThrow(
    'bill.csv, row 3: Amount: "abc" is not an amount',
  );
});
