import type { PlainDate } from '#calendar';
import type { Reading } from '#contract';
import { lowestUnitOf, shapeOf, sumOfPrices, type Account, type Price, type RateBasis } from '#engine';
import { FILED_ROWS, filedLevels } from '#rates';
import { levelFor } from '../common/commitment.js';
import type { Portion } from '../common/liability.js';
import type { ReviewedPlan } from '../common/review.js';
import type { Conditions, Upgrade } from '../common/upgrade-evidence.js';

/** 5.6.14 defines two plans, and one can turn into the other, so they share this state. */
export interface Ds1VolumePlan extends ReviewedPlan {
  name: 'ds1-tvp' | 'ds1-ettvp';
  /** The day from which it has been this kind of plan without a break, renewals included. */
  kindSince: PlainDate;
  /** The start of the 12 months that carry the higher termination percentage; null in an extension. */
  firstYearFrom: PlainDate | null;
  /** The least that an ETTVP's commitment is reset to; 0 on a TVP. */
  floor: number;
  /** SALs that left by a qualified upgrade since the last review, and those of them that will keep the level. */
  upgraded: { sals: number; keepingLevel: number };
  /** Upgraded SALs that are added to the commitment when the level is picked. */
  levelCredit: number;
  /** The latest rate increase that frees the customer from termination liability. */
  rateRaisedOn: PlainDate | null;
}

/** Where the two plans of 5.6.14 differ, in the clauses that they otherwise share. */
export interface Variant {
  readonly name: Ds1VolumePlan['name'];
  readonly terms: readonly number[];
  readonly leastCommitment: number;
  /** Further tests of a commitment on entering the plan or a new term of it. */
  checkEntry?(account: Account, commitment: number): void;
  floorOf(commitment: number): number;
  readonly upgradesKeepingLevel: readonly Upgrade['to'][];
  furtherUpgradeConditions?(upgrade: Upgrade): Conditions;
  terminationPercents(termYears: number): { firstYear: Portion['percent']; later: Portion['percent'] };
  /** The readings behind a term that is counted from an earlier plan's start. */
  readonly conversionReadings?: Reading[];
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

/** 5.6.14(I): the lowest monthly rate among the plan's SALs; with none, among the filed states. */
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
