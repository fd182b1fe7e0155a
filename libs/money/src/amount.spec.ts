import { fromCents, groupThousands, negate, sumAmounts, toCents } from './amount.js';

test.each([
  ['0.00', 0n],
  ['0.05', 5n],
  ['-0.05', -5n],
  ['153.40', 15340n],
  ['90071992547409.93', 9007199254740993n],
])('%s converts to cents and back', (amount, cents) => {
  expect(toCents(amount)).toBe(cents);
  expect(fromCents(cents)).toBe(amount);
});

test('negating never gives minus zero', () => {
  expect(['4200.00', '-0.01', '0.00'].map(negate)).toEqual(['-4200.00', '0.01', '0.00']);
});

test('a sum is exact, and skips entries without money', () => {
  expect(sumAmounts(['0.10', null, '0.20', '-1.00'])).toBe('-0.70');
  expect(sumAmounts([])).toBe('0.00');
});

test('thousands are grouped before the point only', () => {
  expect(['999.00', '-1234567.50', '-123.456789'].map(groupThousands)).toEqual([
    '999.00',
    '-1,234,567.50',
    '-123.456789',
  ]);
});
