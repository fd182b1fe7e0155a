import { dollars, money, toAmount, toRate, wholePercentOf } from './money.js';

test.each([
  ['1.005', '1.01'],
  ['0.125', '0.13'],
  ['2.674999', '2.67'],
  ['999.995', '1000.00'],
  ['7', '7.00'],
])('%s rounds half up to %s', (exact, amount) => {
  expect(toAmount(money(exact))).toBe(amount);
});

test('half a month at $162.79 is $81.395, which rounds up', () => {
  expect(toAmount(money('162.79').times(15).div(30))).toBe('81.40');
});

test('a product of the largest rate keeps every digit', () => {
  // (10^12 - 10^-6) x (10^8 - 1) = 10^20 - 10^12 - 100 + 10^-6
  expect(toRate(money('999999999999.999999').times(99_999_999))).toBe('99999998999999999900.000001');
});

test('a rate is shown unrounded, with at least two decimals', () => {
  expect(['153.4', '0.125', '1070100', '1234.567891'].map((text) => dollars(money(text)))).toEqual([
    '$153.40',
    '$0.125',
    '$1,070,100.00',
    '$1,234.567891',
  ]);
});

test.each([
  [97, 100, 97],
  [97, 50, 49],
  [97, 17, 16],
  [97, 16, 16],
  [105, 30, 32],
  [97, 0, 0],
])('%i percent of %i is %i', (percent, quantity, expected) => {
  expect(wholePercentOf(quantity, percent)).toBe(expected);
});
