import type { PlainDate } from '#calendar';
import { lowestUnitOf, shapeOf, sumOfPrices, type Account, type Price, type RateBasis } from '#engine';
import { FILED_ROWS, filedLevels } from '#rates';
import { levelFor } from '../common/commitment.js';
import type { Portion } from '../common/liability.js';
import type { ReviewedPlan } from '../common/review.js';
import type { Conditions, Upgrade } from '../common/upgrade-evidence.js';

/** 5.6.14 defines two plans, and one can turn into the other, so they share this state. */
export interface Ds1VolumePlan extends ReviewedPlan {
  name: 'ds1-tvp' | 'ds1-ettvp';
  /** The day since which the plan has been of this kind (TVP or ETTVP) without a break. A renewal is no break. */
  kindSince: PlainDate;
  /** The start of the 12 months that carry the higher termination percentage; null in an extension. */
  firstYearFrom: PlainDate | null;
  /** The least that an ETTVP's commitment is reset to; 0 on a TVP. */
  floor: number;
  /**
   * The SALs that left by a qualified upgrade since the last review, and how many of them still count toward the level.
   */
  upgraded: { sals: number; keepingLevel: number };
  /** Upgraded SALs that are added to the commitment when the level is picked. */
  levelCredit: number;
  /** The days this term, earliest first, on which a rate increase freed the customer from termination liability. */
  ratesRaisedOn: PlainDate[];
}

/** The points in which the TVP and the ETTVP differ, within the clauses of 5.6.14 that they share. */
export interface Variant {
  readonly name: Ds1VolumePlan['name'];
  readonly terms: readonly number[];
  readonly leastCommitment: number;
  /** Applies any further test of the commitment at an enrollment, a renewal or a conversion. */
  checkEntry?(account: Account, commitment: number): void;
  floorOf(commitment: number): number;
  readonly upgradesKeepingLevel: readonly Upgrade['to'][];
  furtherUpgradeConditions?(upgrade: Upgrade): Conditions;
  terminationPercents(termYears: number): { firstYear: Portion['percent']; later: Portion['percent'] };
}

const LEVELS = { 'ds1-tvp': filedLevels('ds1-tvp'), 'ds1-ettvp': filedLevels('ds1-ettvp') };

/** 5.6.14(A), (D): the commitment picks the level, not the count in service. */
export const levelOf = (plan: Ds1VolumePlan): number | undefined =>
  levelFor(LEVELS[plan.name], plan.commitment + plan.levelCredit);

export const rateBasis = (plan: Ds1VolumePlan): RateBasis => ({
  tables: [{ plan: plan.name, termYears: plan.termYears, level: levelOf(plan) }],
  recurringClause: '5.6.14(A)',
  nonrecurringClause: '5.6.14(J)',
});

/**
 * 5.6.14(I): penalties use the lowest monthly rate among the plan's SALs. A plan with no SALs uses the lowest rate
 * among the filed states.
 */
export function lowestRate(account: Account, plan: Ds1VolumePlan): Price {
  if (account.circuitsOn(plan).size > 0) return lowestUnitOf(account.mrcOf(plan));
  const level = levelOf(plan);
  const rows = FILED_ROWS.filter(
    (row) => row.plan === plan.name && row.termYears === plan.termYears && row.level === level,
  );
  const everyState = shapeOf(
    'ds1',
    rows.map((row) => ({ ...row, quantity: 1 })),
  );
  return lowestUnitOf(sumOfPrices([[account.price(rateBasis(plan), everyState), 1]]));
}

/** Says, for an entry's steps, where the rate that `lowestRate` gave comes from. */
export const describeLowestRate = (account: Account, plan: Ds1VolumePlan, rate: Price): string =>
  account.circuitsOn(plan).size > 0
    ? `${rate.formula} is the lowest monthly rate among the plan's SALs.`
    : `The plan has no SALs, so ${rate.formula} is the lowest rate among the filed states.`;
