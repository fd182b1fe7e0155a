import type { PlainDate } from '#calendar';
import type { RateBasis } from '#engine';
import { filedLevels } from '#rates';
import { levelFor } from '../common/commitment.js';
import type { ReviewedPlan } from '../common/review.js';

// 5.6.19(B)(1)
export const TERMS = [3, 5, 7];
export const LEAST_COMMITMENT = 20;

/**
 * A type of SAL: with or without electronics, at either kind of location. The value is the shape key of one such SAL.
 */
export type SalType = string;

export interface MonthlyCounts {
  /** Plan months are counted from this day. */
  readonly from: PlainDate;
  monthsCounted: number;
  /** The counts since the last review, summed by type. */
  salMonths: Record<SalType, number>;
  /** The same counts by month, oldest first. */
  totals: number[];
}

export interface Ds3Plan extends ReviewedPlan {
  /** The ACNAs that the plan covers. With none listed, it covers the whole account. */
  acnas: string[];
  counts: MonthlyCounts;
  /** The predominant type at the latest review. A buy-down is priced at its rate. */
  predominantType: SalType | null;
  /** SALs that left by a qualified upgrade this term. */
  upgradeCredit: number;
  /** The `replacementId` of each qualified upgrade. An id is repeated for each circuit that the service replaced. */
  readonly creditedReplacements: string[];
  /** The months of TISC and C-TISC. They shorten the term on which termination liability is priced. */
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
