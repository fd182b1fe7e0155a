import { Decimal } from 'decimal.js';
import { groupThousands, type Amount } from './amount.js';

/** Exact dollars. Sums and products never round; divide once, last, and then call `toAmount`. */
export type Money = Decimal;

// The largest product that the contract's limits allow has fewer than 45 digits.
const Exact = Decimal.clone({ precision: 64, rounding: Decimal.ROUND_HALF_UP });

/** Takes text only, so that no binary fraction can get in. */
export const money = (text: string): Money => new Exact(text);

export const ZERO: Money = money('0');

/** The one rounding of an entry: half up, to the cent. */
export const toAmount = (value: Money): Amount => value.toFixed(2);

/** Unrounded, with at least two decimals: `153.40`, `0.125`. */
export const toRate = (value: Money): string => value.toFixed(Math.max(2, value.decimalPlaces()));

/** Unrounded, for a working line: `$1,070,100.00`. */
export const dollars = (value: Money): string => `$${groupThousands(toRate(value))}`;

/** A percentage of a quantity, rounded half up to a whole number. */
export const wholePercentOf = (quantity: number, percent: number): number =>
  Math.floor((quantity * percent + 50) / 100);
