import type { PlainDate } from '#calendar';
import type { RateBasis } from '#engine';
import type { ReviewedPlan } from '../common/review.js';

// 7.2.1(G)(1)
export const TERMS = [1, 2, 3, 5];

export interface Tpp extends ReviewedPlan {
  /** The states that the plan covers, sorted. They cannot change during a term. */
  states: string[];
  /** Whether the term's first year carries the higher penalty. (G)(11) spares some renewals from it. */
  hasFirstYear: boolean;
  /** The terminations on the plan when it expired; null while it is active. */
  countAtExpiry: number | null;
  /** The day from which the plan's rates cannot rise. */
  protectedSince: PlainDate;
}

/** 7.2.1(G)(3): the least commitment is 25 terminations a state, and never more than 125. */
export const baseFor = (states: readonly string[]): number => Math.min(25 * states.length, 125);

/** 7.2.1(G)(2), (10), (11). [rate-protection] Decreases pass through; increases wait for the next term. */
export const rateBasis = ({ termYears, protectedSince }: Pick<Tpp, 'termYears' | 'protectedSince'>): RateBasis => ({
  tables: [{ plan: 'ds1-tpp', termYears }],
  protection: { since: protectedSince, restructuresApply: false },
  recurringClause: '7.2.1(G)(1)',
  nonrecurringClause: '7.2.1(G)(9)',
});
