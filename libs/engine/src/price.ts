import type { PlainDate } from '#calendar';
import type { Line, MissingRate, RatedItem, Reading } from '#contract';
import { dollars, money, ZERO, type Money } from '#money';
import type { RateTable } from '#rates';

/** The rate tables that price a circuit, and the clauses that its charges cite. */
export interface RateBasis {
  /** Each amount comes from the first table that has it. */
  readonly tables: readonly [RateTable, ...RateTable[]];
  /** The tables for nonrecurring charges, where they are not `tables`. */
  readonly nonrecurringTables?: RateBasis['tables'];
  /** With rate protection, a recurring rate is the lowest that has been in force since this date. */
  readonly protection?: { readonly since: PlainDate; readonly restructuresApply: boolean };
  readonly recurringClause: string;
  readonly nonrecurringClause: string;
}

/** What some units cost for one month, for one day, or once. */
export interface Price {
  /** The total is incomplete, and must not be billed, while `missing` lists a rate. */
  readonly total: Money;
  readonly lines: readonly Line[];
  readonly missing: readonly MissingRate[];
  /** The arithmetic behind `total`, such as `$181.58 x 2 SALs`. A sum is in brackets, so a factor can be appended. */
  readonly formula: string;
}

/** The price of one circuit's shape, with the clause and the readings that gave it. */
export interface ListedPrice extends Price {
  readonly clause: string;
  readonly readings: readonly Reading[];
  /** Two prices have the same signature if their frequency, lines and missing rates are the same. */
  readonly signature: string;
}

export const counted = (quantity: number | string, noun: string): string =>
  `${quantity} ${noun}${quantity === 1 ? '' : 's'}`;

export function describeUnits(quantity: number, element: RatedItem): string {
  if (element === 'sal') return counted(quantity, 'SAL');
  const noun = element.replace(/-(?!wire)/g, ' ');
  return /(s|wire|mileage|transport|facility|switch)$/.test(noun) ? `${quantity} ${noun}` : counted(quantity, noun);
}

export const sumFormula = (terms: readonly string[]): string =>
  terms.length > 1 ? `(${terms.join(' + ')})` : (terms[0] ?? '$0.00');

/** Removes duplicates and sorts, so that the result does not depend on the order of the input. */
export function distinct<Value>(values: Iterable<Value>): Value[] {
  const byText = new Map([...values].map((value) => [JSON.stringify(value), value]));
  return [...byText].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, value]) => value);
}

/** Adds up monthly prices, each times its number of circuits. Lines that differ only in quantity are merged. */
export function sumOfPrices(prices: Iterable<readonly [Price, number]>): Price {
  const quantities = new Map<string, number>();
  const unitLines: Line[] = [];
  const missing: MissingRate[] = [];
  let total = ZERO;
  for (const [price, circuits] of prices) {
    total = total.plus(price.total.times(circuits));
    missing.push(...price.missing);
    for (const line of price.lines) {
      const unitLine = { ...line, quantity: 1 };
      const key = JSON.stringify(unitLine);
      quantities.set(key, (quantities.get(key) ?? 0) + line.quantity * circuits);
      unitLines.push(unitLine);
    }
  }
  const lines = distinct(unitLines).map((line) => ({ ...line, quantity: quantities.get(JSON.stringify(line)) ?? 0 }));
  return { total, lines, missing: distinct(missing), formula: `${dollars(total)} MRC` };
}

/**
 * Returns the price of one unit at the lowest rate among a price's lines. Missing rates carry over, because one of them
 * could be the lowest.
 */
export function lowestUnitOf({ lines, missing }: Price): Price {
  const [cheapest] = lines.toSorted((a, b) => money(a.rate).comparedTo(b.rate));
  const total = cheapest === undefined ? ZERO : money(cheapest.rate);
  return {
    total,
    lines: cheapest === undefined ? [] : [{ ...cheapest, quantity: 1 }],
    missing,
    formula: dollars(total),
  };
}

/** Sets the quantity that a unit price shows in an entry's `lines`. Its total stays that of one unit. */
export const forUnits = (unit: Price, quantity: number): Price => ({
  ...unit,
  lines: unit.lines.map((line) => ({ ...line, quantity })),
});
