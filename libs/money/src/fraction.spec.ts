import { Fraction, percent } from './fraction.js';
import { money, toAmount } from './money.js';

const twelfths = (count: number) => Fraction.of(count).dividedBy(12);

test('an early division loses nothing', () => {
  // Divided at once, $1.00 / 3 x 3 would be $0.999... however many digits were kept.
  expect(Fraction.of(money('1.00')).dividedBy(3).times(3).toMoney().toFixed()).toBe('1');
  // $100.01 / 36 x 3 x 6 is exactly $50.005, which rounds up.
  expect(toAmount(Fraction.of(money('100.01')).dividedBy(36).times(3).times(6).toMoney())).toBe('50.01');
});

test('it adds and subtracts across denominators', () => {
  expect(twelfths(4).plus(Fraction.of(1).dividedBy(6)).toNumber()).toBe(0.5);
  expect(Fraction.of(98).minus(twelfths(1081)).times(12).toNumber()).toBe(95);
});

test('a value is neither above nor below itself', () => {
  expect([1175, 1176, 1177].map((count) => twelfths(count).isAbove(98))).toEqual([false, false, true]);
  expect([1175, 1176, 1177].map((count) => twelfths(count).isBelow(98))).toEqual([true, false, false]);
});

test('only a value that is not whole is rounded up', () => {
  expect([36, 37].map((excess) => percent(50).times(excess).plus(100).roundedUp())).toEqual([118, 119]);
  expect(twelfths(13).roundedUp()).toBe(2);
});

test('it refuses a binary fraction and a division by zero', () => {
  expect(() => Fraction.of(0.1)).toThrow('0.1 is not a whole number');
  expect(() => Fraction.of(1).dividedBy(0)).toThrow('Division by zero');
});
