import { DAYS_PER_MONTH, describeMonths } from '#calendar';
import { WAIVER_REASONS, type WaiverReason } from '#contract';
import type { Charge } from '#engine';
import { ZERO, type Money } from '#money';

/** Part of a term that is left, in thirtieths of a month, and the share of its charges that is owed. */
export interface Portion {
  readonly percent: number;
  readonly days: number;
}

export function shareOfRemainder(monthly: Money, portions: readonly Portion[]): { amount: Money; formula: string } {
  const percentDays = portions.reduce((sum, { percent, days }) => sum + percent * days, 0);
  const terms = portions
    .filter(({ days }) => days > 0)
    .map(({ percent, days }) => `${percent}% x ${describeMonths(days)}`);
  return {
    amount: monthly.times(percentDays).div(100 * DAYS_PER_MONTH),
    formula: terms.length > 1 ? `(${terms.join(' + ')})` : (terms[0] ?? describeMonths(0)),
  };
}

export const waivedLiability = (waived: WaiverReason, clause: string, details?: object): Charge => ({
  kind: 'termination-liability',
  clause,
  price: { lines: [], missing: [] },
  amount: ZERO,
  working: `$0.00; waived. ${WAIVER_REASONS[waived]}`,
  details: { waived, ...details },
});
