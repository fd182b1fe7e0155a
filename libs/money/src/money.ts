import { Decimal } from 'decimal.js';
import { groupThousands, type Amount } from './amount.js';

/** An exact number of dollars. Sums and products never round, but a division can: divide last, or use a `Fraction`. */
export type Money = Decimal;

// A precision of 64 digits is exact, because the largest product that the contract's limits allow has fewer than 45.
const Exact = Decimal.clone({ precision: 64, rounding: Decimal.ROUND_HALF_UP });

/** This takes only text, so that no binary floating-point value can become money. */
export const money = (text: string): Money => new Exact(text);

export const ZERO: Money = money('0');

/** Rounds half up, to the cent. An entry's amount is rounded only here, and only once. */
export const toAmount = (value: Money): Amount => value.toFixed(2);

/** Formats a rate without rounding it, with at least two decimals: `153.40`, `0.125`. */
export const toRate = (value: Money): string => value.toFixed(Math.max(2, value.decimalPlaces()));

/** Formats dollars for an entry's working, without rounding them: `$1,070,100.00`, `-$250.00`. */
export const dollars = (value: Money): string => `${value.lt(ZERO) ? '-' : ''}$${groupThousands(toRate(value.abs()))}`;

/** A percentage of a quantity, rounded half up to a whole number. */
export const wholePercentOf = (quantity: number, percent: number): number =>
  Math.floor((quantity * percent + 50) / 100);
