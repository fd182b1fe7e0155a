import type { PlainDate } from '#calendar';
import type { Line, MissingRate, RatedItem, Reading } from '#contract';
import { dollars, money, ZERO, type Money } from '#money';
import type { RateTable } from '#rates';

/** Which rates apply, and under which clauses. */
export interface RateBasis {
  /** Each amount comes from the first table that has it. */
  readonly tables: readonly [RateTable, ...RateTable[]];
  /** Recurring rates are the lowest in force since a date. */
  readonly protection?: { readonly since: PlainDate; readonly restructuresApply: boolean };
  readonly recurringClause: string;
  readonly nonrecurringClause: string;
}

/** What some units cost for one month, for one day, or once. */
export interface Price {
  /** Means nothing while a rate is missing. */
  readonly total: Money;
  readonly lines: readonly Line[];
  readonly missing: readonly MissingRate[];
  /** The arithmetic behind `total`, safe to multiply: `$181.58 x 2 SALs`. */
  readonly formula: string;
}

/** The price of one circuit's shape, with the clause and the readings that gave it. */
export interface ListedPrice extends Price {
  readonly clause: string;
  readonly readings: readonly Reading[];
  /** Equal for prices with the same figures. */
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

/** Distinct values, in an order that does not depend on the order given. */
export function distinct<Value>(values: Iterable<Value>): Value[] {
  const byText = new Map([...values].map((value) => [JSON.stringify(value), value]));
  return [...byText].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, value]) => value);
}

/** Many circuits' monthly prices as one, with equal lines merged. */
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

/** One unit at the lowest rate in a price. It is missing whatever the price is, since that could be lower. */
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

/** A unit's price with its line showing how many units it is charged on. */
export const forUnits = (unit: Price, quantity: number): Price => ({
  ...unit,
  lines: unit.lines.map((line) => ({ ...line, quantity })),
});
