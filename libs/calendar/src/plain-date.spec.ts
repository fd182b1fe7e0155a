import {
  addDays,
  addMonths,
  addYears,
  daysBetween,
  firstOfNextMonth,
  isPlainDate,
  isWithinDaysAfter,
  lastOfMonth,
  nextAnniversary,
  wholeMonthsBetween,
} from './plain-date.js';

test.each(['2016-02-29', '2000-02-29', '2015-12-31'])('%s is a date', (text) => {
  expect(isPlainDate(text)).toBe(true);
});

test.each([
  '2015-02-29',
  '2100-02-29',
  '2015-04-31',
  '2015-13-01',
  '2015-00-10',
  '2015-01-00',
  '2015-1-1',
  '2015-01-01T00:00',
  '2015-01-01\n',
  '',
])('%j is not a date', (text) => {
  expect(isPlainDate(text)).toBe(false);
});

test.each([
  ['2015-01-31', 1, '2015-02-28'],
  ['2016-01-31', 1, '2016-02-29'],
  ['2015-01-31', 2, '2015-03-31'],
  ['2015-11-30', 14, '2017-01-30'],
  ['2015-01-31', -2, '2014-11-30'],
])('%s plus %i months is %s', (date, months, expected) => {
  expect(addMonths(date, months)).toBe(expected);
});

test('29 February comes round on the 28th, and on the 29th in leap years', () => {
  expect([1, 4].map((years) => addYears('2016-02-29', years))).toEqual(['2017-02-28', '2020-02-29']);
  expect(nextAnniversary('2016-02-29', '2017-02-27')).toBe('2017-02-28');
  expect(nextAnniversary('2016-02-29', '2019-02-28')).toBe('2020-02-29');
});

test.each([
  ['2015-01-01', 60, '2015-03-02'],
  ['2016-01-01', 60, '2016-03-01'],
  ['2015-01-01', -1, '2014-12-31'],
  ['2100-02-28', 1, '2100-03-01'],
])('%s plus %i days is %s', (date, days, expected) => {
  expect(addDays(date, days)).toBe(expected);
  expect(daysBetween(date, expected)).toBe(days);
});

test('"within 30 days" takes in day 0 and day 30', () => {
  const dates = ['2014-12-31', '2015-01-01', '2015-01-31', '2015-02-01'];
  expect(dates.map((date) => isWithinDaysAfter(date, '2015-01-01', 30))).toEqual([false, true, true, false]);
});

test('a month ends on its own last day', () => {
  expect(['2016-02', '2015-02-10', '2015-04-30'].map(lastOfMonth)).toEqual(['2016-02-29', '2015-02-28', '2015-04-30']);
  expect(firstOfNextMonth('2015-12-31')).toBe('2016-01-01');
});

test('a month is whole on its clamped anniversary', () => {
  const dates = ['2014-06-01', '2015-02-27', '2015-02-28', '2015-03-30', '2015-03-31'];
  expect(dates.map((date) => wholeMonthsBetween('2015-01-31', date))).toEqual([0, 0, 1, 1, 2]);
});
