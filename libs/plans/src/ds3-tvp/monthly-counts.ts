import { addMonths, wholeMonthsBetween, type PlainDate } from '#calendar';
import { lowestUnitOf, shapeFromKey, shapeOf, type Account, type Appointment, type Price, type Shape } from '#engine';
import { rateBasis, type Ds3Plan, type MonthlyCounts, type SalType } from './plan.js';

export const MONTHS_REVIEWED = 12;

const FILED_TYPES: SalType[] = [true, false].flatMap((electronics) =>
  (['secondary', 'ic'] as const).map((cdl) => shapeOf('ds3', [{ element: 'sal', quantity: 1, cdl, electronics }]).key),
);

export const countsFrom = (from: PlainDate, today: PlainDate): MonthlyCounts => ({
  from,
  monthsCounted: wholeMonthsBetween(from, today),
  salMonths: {},
});

export const monthsSinceReview = ({ counts }: Ds3Plan): number => counts.monthsCounted % MONTHS_REVIEWED;

export const totalSalMonths = ({ counts }: Ds3Plan): number =>
  Object.values(counts.salMonths).reduce((sum, each) => sum + each, 0);

export function addToCounts({ counts }: Ds3Plan, shape: Shape, times: number): void {
  for (const item of shape.items) {
    const type = shapeOf('ds3', [{ ...item, quantity: 1 }]).key;
    counts.salMonths[type] = (counts.salMonths[type] ?? 0) + item.quantity * times;
  }
}

/** 5.6.19(E)(1). [monthly-count] Kept on a plan month's first morning, it sees the last day of the month before. */
export function monthlyCount(plan: Ds3Plan): Appointment | undefined {
  if (plan.status === 'ended') return undefined;
  const keep = (account: Account): void => {
    for (const [shape, circuits] of account.shapesOn(plan)) addToCounts(plan, shape, circuits);
    plan.counts.monthsCounted += 1;
  };
  return { kind: 'count', on: addMonths(plan.counts.from, plan.counts.monthsCounted + 1), keep };
}

/** The monthly rate for one SAL of a type. */
export const rateOf = (account: Account, plan: Ds3Plan, type: SalType): Price =>
  lowestUnitOf(account.price(rateBasis(plan), shapeFromKey(type)));

/** 5.6.19(F)(i): the type with the most SALs over the year. A tie, or no SALs at all, goes to the cheapest. */
export function predominantType(account: Account, plan: Ds3Plan): SalType {
  const { salMonths } = plan.counts;
  const most = Math.max(0, ...Object.values(salMonths));
  const leaders = most === 0 ? FILED_TYPES : Object.keys(salMonths).filter((type) => salMonths[type] === most);
  const isCheaper = (a: SalType, b: SalType): boolean =>
    rateOf(account, plan, a).total.lt(rateOf(account, plan, b).total);
  return leaders.toSorted().reduce((cheapest, type) => (isCheaper(type, cheapest) ? type : cheapest));
}
