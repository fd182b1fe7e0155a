import type { PlainDate } from '#calendar';
import type { RateBasis } from '#engine';
import { filedLevels } from '#rates';
import { levelFor } from '../common/commitment.js';
import type { ReviewedPlan } from '../common/review.js';

// 5.6.19(B)(1)
export const TERMS = [3, 5, 7];
export const LEAST_COMMITMENT = 20;

/** A kind of SAL (with or without electronics, at either kind of location), as the key of the shape of one. */
export type SalType = string;

export interface MonthlyCounts {
  /** Plan months are counted from this day. */
  readonly from: PlainDate;
  monthsCounted: number;
  /** The counts since the last review, summed by type. */
  salMonths: Record<SalType, number>;
}

export interface Ds3Plan extends ReviewedPlan {
  /** With none listed, it covers the whole account. */
  acnas: string[];
  counts: MonthlyCounts;
  /** As the latest review found it. */
  predominantType: SalType | null;
  /** SALs that left by a qualified upgrade this term. */
  upgradeCredit: number;
  /** One for each circuit credited to a named replacement. */
  readonly creditedReplacements: string[];
  /** Months taken off the end of this term when it is terminated. */
  credits: { tisc: number; conversion: number };
  /** The days this term on which a rate rose by 8% or more. */
  ratesRaisedOn: PlainDate[];
}

const LEVELS = filedLevels('ds3-tvp');

/** 5.6.19(A)(2), (C): the commitment picks the level for every SAL, committed or not. */
export const rateBasis = ({ termYears, commitment }: Ds3Plan): RateBasis => ({
  tables: [{ plan: 'ds3-tvp', termYears, level: levelFor(LEVELS, commitment) }],
  recurringClause: '5.6.19(A)(2)',
  nonrecurringClause: '5.6.19(O)',
});
