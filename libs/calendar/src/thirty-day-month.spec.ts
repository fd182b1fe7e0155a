import { billingDays, describeMonths, monthsBegun } from './thirty-day-month.js';

test.each([
  ['2015-01-01', '2015-02-01', 30],
  ['2015-02-01', '2015-03-01', 30],
  ['2015-02-01', '2015-02-28', 27],
  ['2015-02-28', '2015-03-01', 3],
  ['2016-02-29', '2016-03-01', 2],
  ['2015-03-01', '2015-03-31', 30],
  ['2015-03-31', '2015-04-01', 0],
  ['2015-08-26', '2016-01-01', 125],
  ['2015-01-01', '2020-01-01', 1800],
  ['2015-06-01', '2015-05-01', 0],
])('%s to %s is %i billing days', (from, to, days) => {
  expect(billingDays(from, to)).toBe(days);
});

test('a month that has begun counts as whole', () => {
  const dates = ['2015-01-01', '2015-01-02', '2015-02-01', '2015-02-02'];
  expect(dates.map((date) => monthsBegun('2015-01-01', date))).toEqual([0, 1, 1, 2]);
});

test('a span is shown as an exact fraction', () => {
  expect([0, 15, 30, 120, 125].map(describeMonths)).toEqual([
    '0 months',
    '15/30 month',
    '1 month',
    '4 months',
    '(4 + 5/30) months',
  ]);
});
