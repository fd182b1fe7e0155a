import { stepsOf } from '#billing';
import { bill } from '#plans';
import { SCENARIOS } from '../scenarios/scenario.js';
import { calculate } from '../support/calculator.js';

const line = (rate, quantity, fields?) => ({ element: 'sal', rate, quantity, sources: [], ...fields });
const steps = (kind, details, fields?) => stepsOf({ kind, details, amount: '1.00', reverses: null, ...fields });

test('a month at two prices gives the dates and days of each', () => {
  const early = { from: '2023-02-01', to: '2023-02-11', days: 10 };
  const late = { from: '2023-02-11', to: '2023-03-01', days: 20 };
  const lines = [line('178.45', 1, early), line('178.45', 2, late), line('181.58', 1, late)];
  expect(steps('monthly-charge', { lines })).toEqual([
    '2023-02-01 through 2023-02-10 is 10 days of a 30-day month',
    '$178.45 x 1 SAL = $178.45 a month',
    '2023-02-11 through 2023-02-28 counts as 20 days of a 30-day month',
    '$178.45 x 2 SALs = $356.90 a month',
    '$181.58 x 1 SAL = $181.58 a month',
    '$356.90 + $181.58 = $538.48 a month',
    '$178.45 x 10/30 + $538.48 x 20/30 = $418.47',
  ]);
});

test('stored steps come first, and a reversal says that it is one', () => {
  const details = { steps: ['Stored'], lines: [line('450.00', 2)] };
  expect(steps('nonrecurring-charge', details, { reverses: 'a:1' })).toEqual([
    'Stored',
    '$450.00 x 2 SALs = $900.00 once',
    'This entry reverses a:1, so it has the opposite sign',
  ]);
});

test('an entry that stores no steps and is no routine charge has none', () => {
  expect(steps('shortfall-penalty', { lines: [line('153.40', 7)] })).toEqual([]);
  expect(steps('notice', { code: 'term-expired' })).toEqual([]);
});

test("in every scenario, each step of a routine charge adds up, and the last gives the entry's amount", () => {
  const kinds = ['monthly-charge', 'daily-charge', 'nonrecurring-charge'];
  const charges = new Map();
  for (const { eventsFor, through } of SCENARIOS)
    for (const entry of bill(eventsFor(), through)) if (kinds.includes(entry.kind)) charges.set(entry.working, entry);
  expect(new Set([...charges.values()].map(({ kind }) => kind))).toEqual(new Set(kinds));
  for (const entry of charges.values()) {
    const sums = stepsOf({ ...entry, details: { lines: entry.details.lines } })
      .filter((step) => step.includes(' = '))
      .map((step) => step.split(' = '))
      .map(([left, right]) => [calculate(left), calculate(right.split(', ')[0])]);
    expect(sums.filter(([left, right]) => left !== right)).toEqual([]);
    expect([entry.working, sums.at(-1)![1]]).toEqual([entry.working, entry.amount]);
  }
});
