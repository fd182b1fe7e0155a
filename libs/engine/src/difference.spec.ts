import { difference } from './difference.js';

const entry = (content = {}, fields = {}) => ({
  date: '2015-01-31',
  planId: null,
  circuitId: 'c',
  eventId: 'e',
  content: { kind: 'monthly-charge', amount: '90.00', details: { days: 30, rate: '90.00' }, ...content },
  ...fields,
});

test('wording and the order of keys change nothing', () => {
  const details = { rate: '90.00', message: 'new', days: 30 };
  expect(difference([entry()], [entry({ details, working: 'new', clause: '1', readings: ['arrears'] })])).toEqual([]);
});

test.each([
  entry({ amount: '90.01' }),
  entry({ details: { days: 29, rate: '90.00' } }),
  entry({}, { eventId: 'other' }),
])('other figures for the same subject replace the entry (%#)', (added) => {
  expect(difference([entry()], [added])).toEqual([{ reversed: entry(), added }]);
});

test.each([
  entry({ kind: 'daily-charge' }),
  entry({}, { date: '2015-01-30' }),
  entry({}, { planId: 'p' }),
  entry({}, { circuitId: 'other' }),
])('an entry for another subject replaces nothing (%#)', (added) => {
  expect(difference([entry()], [added])).toEqual([{ reversed: entry() }, { added }]);
});

test('equal entries are matched one for one, oldest first', () => {
  const [first, second] = [entry({}, { sequence: 1 }), entry({}, { sequence: 2 })];
  expect(difference([first, second], [entry()])).toEqual([{ reversed: second }]);
  expect(difference([first], [entry(), entry()])).toEqual([{ added: entry() }]);
});
