import { readAmounts, readDates, readNumbers } from './cells.js';
import { serviceIn, stateIn } from './names.js';

const date = (text, options = {}) => readDates([text], options)[0];
const amount = (text) => readAmounts([text], {}, 'point')[0];
const noted = (value, words) => ({
  value,
  assumed: { kind: expect.any(String), message: expect.stringContaining(words) },
});
const refused = (words) => ({ error: expect.stringContaining(words) });

describe('dates', () => {
  test.each([
    '2023-01-16',
    'Jan. 16, 2023',
    '16th of January 2023',
    'Monday, January 16, 2023',
    '16JAN2023',
    '2023-Jan-16',
    '20230116',
    '2023\u201101\u201116',
    '1/16/2023 12:00:00 AM',
    '2023-01-16T00:00:00.000Z',
    '2023-01-16 00:00:00-08',
    'Mon Jan 16 2023 00:00:00 GMT-0800 (Pacific Standard Time)',
  ])('%s needs no assumption', (text) => expect(date(text)).toEqual({ value: '2023-01-16' }));

  test.each([
    ...['1/16/23', '16.01.23', '01-16-23', '16-Jan-23', "Jan 16, '23", '16JAN23', '1/16/23 0:00'].map((text) => [
      text,
      'two digits',
    ]),
    ...['44942', '44942.0', '44942.99', '44942,5'].map((text) => [text, 'day number']),
    ...[
      '2023-01-16 14:32:05',
      '2023-01-16T23:59:59.999999',
      '1/16/2023 2:32 PM',
      '1/16/23, 2:32\u202Fp.m.',
      'January 16, 2023 at 2pm',
      '16-JAN-23 02.32.05.000000 PM',
      '16JAN2023:14:32:05',
      '16JAN23:14:32:05',
      '20230116T143205',
      'Mon Jan 16 14:32:05 2023',
    ].map((text) => [text, 'time of day']),
  ])('%s is read with a note on its %s', (text, words) => expect(date(text)).toEqual(noted('2023-01-16', words)));

  test('short years run from 1980 to 2079', () => {
    expect(readDates(['12/31/79', '1/1/80'])).toMatchObject([{ value: '2079-12-31' }, { value: '1980-01-01' }]);
  });

  test.each([
    ['2023-01-16T07:59:59Z', 'America/Los_Angeles', '2023-01-15'],
    ['2023-01-16T08:00:00Z', 'America/Los_Angeles', '2023-01-16'],
    ['2023-07-16T07:00:00Z', 'America/Los_Angeles', '2023-07-16'],
    ['2023-01-16T23:30:00-08:00', 'America/New_York', '2023-01-17'],
    ['2023-01-16 05:00 +0530', 'UTC', '2023-01-15'],
    ['1/16/2023 11:30 PM PST', 'America/Chicago', '2023-01-17'],
  ])('%s in %s is on %s, and is refused with no zone', (text, timeZone, day) => {
    expect(date(text, { timeZone })).toEqual(noted(day, timeZone));
    expect(date(text)).toEqual(refused('the time zone decides'));
  });

  test('midnight is the day as written in any zone', () => {
    expect(date('2023-01-16T00:00:00Z', { timeZone: 'America/Chicago' })).toEqual(noted('2023-01-16', 'midnight'));
  });

  test('the order comes from the column or the sender, and is never guessed', () => {
    expect(date('3/4/23')).toEqual(refused('2023-03-04 (mdy) or 2023-04-03 (dmy)'));
    expect(date('23-01-16')).toEqual(refused('2016-01-23 (dmy) or 2023-01-16 (ymd)'));
    expect(date('23/01/16', { dateOrder: 'ymd' })).toMatchObject({ value: '2023-01-16' });
    expect(readDates(['3/4/23', ' ', '13/4/23'])).toMatchObject([{ value: '2023-04-03' }, undefined, {}]);
    expect(readDates(['3/4/23', '4/13/23', '13/4/23'])[0]).toEqual(refused('ambiguous'));
  });

  test.each([
    '2/30/23',
    'Jan-23',
    '16-Jan',
    '2023',
    '12345',
    '99999',
    '1/16/023',
    '2023-01-16 24:30',
    '2023-02-30T08:00Z',
  ])('%s is not a date', (text) => expect(date(text, { timeZone: 'UTC' })).toEqual(refused('is not a date')));
});

describe('amounts', () => {
  test.each([
    ...[
      '(1,234.50)',
      '($1,234.50)',
      '$ (1,234.50)',
      '-$1,234.5',
      '1234.50-',
      '1,234.50 CR',
      '$1,234.50cr',
      'CR 1234.50',
    ].map((text) => [text, '-1234.50']),
    ['USD 1,234.50', '1234.50'],
    ['1,234.50 DR', '1234.50'],
    ['$ -', '0.00'],
    ['(0.00)', '0.00'],
    ['153.4125', '153.4125'],
    ['153.399999', '153.399999'],
    ['153.4000001', '153.4000001'],
    ['33.333333333333336', '33.333333333333336'],
    ['999999999999.999999', '999999999999.999999'],
  ])('%s is %s', (text, value) => expect(amount(text)).toEqual({ value }));

  test.each([
    ['153.39999999999998', '153.40'],
    ['153.40000000000001', '153.40'],
    ['153.399999999999', '153.40'],
    ['153.41249999999999', '153.4125'],
    ['153.400000000000005684341886080801486968994140625', '153.40'],
    ['99.999999999999986', '100.00'],
    ['1234567.8899999999', '1234567.89'],
    ['7.0000000000000007E-2', '0.07'],
    ['-0.30000000000000004', '-0.30'],
    ['153,39999999999998', '153.40'],
  ])('%s is %s without its noise', (text, value) => expect(amount(text)).toEqual(noted(value, 'floating point')));

  test.each(['(-5)', '-5 CR', '1.53E+02', '12,34.00', '€5', 'n/a'])('%s is not an amount', (text) => {
    expect(amount(text)).toEqual(refused('is not an amount'));
  });

  test('a mark before three digits is settled by the column, or by the kind of file with a note', () => {
    expect(amount('1,234')).toEqual(refused('ambiguous'));
    expect(amount('$1,234')).toEqual(noted('1234.00', '--decimal-mark'));
    expect(readAmounts(['1,234', '5.50'])[0]).toEqual({ value: '1234.00' });
    expect(readNumbers(['12.000'], {}, 'point')).toEqual([noted('12', '--decimal-mark')]);
    expect(readNumbers(['12.000', '1,5'], {}, 'point')[0]).toEqual({ value: '12000' });
    expect(readNumbers(['12.000'])).toEqual([refused('ambiguous')]);
  });
});

test('states and services go by their other names', () => {
  expect(
    ['oregon', 'Ore.', 'NEW YORK', 'N.Y.', 'W. Va.', 'Washington', 'Washington, D.C.', 'US-WA', 'Narnia'].map(stateIn),
  ).toEqual(['OR', 'OR', 'NY', 'NY', 'WV', 'WA', 'DC', 'WA', undefined]);
  expect(
    ['T1', 't-1', 'DS-1', 'DS 3', 'T-3', 'T1C', 'DS1 (T1)', 'Switched T3', 'FT1-256k', 'T1/T3', 'E1'].map(serviceIn),
  ).toEqual([
    'ds1',
    'ds1',
    'ds1',
    'ds3',
    'ds3',
    'ds1c',
    'ds1',
    'switched-ds3',
    'fractional-ds1-256',
    undefined,
    undefined,
  ]);
});
