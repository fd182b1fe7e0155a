import { addDays, addMonths, wholeMonthsBetween, type PlainDate } from '#calendar';
import { lowestUnitOf, shapeFromKey, shapeOf, type Account, type Appointment, type Price, type Shape } from '#engine';
import { rateBasis, type Ds3Plan, type MonthlyCounts, type SalType } from './plan.js';

export const MONTHS_REVIEWED = 12;

const FILED_TYPES: SalType[] = [true, false].flatMap((electronics) =>
  (['secondary', 'ic'] as const).map((cdl) => shapeOf('ds3', [{ element: 'sal', quantity: 1, cdl, electronics }]).key),
);

/** On a takeover, the plan year's earlier counts start empty, and each circuit that joins that day is added to them. */
export function countsFrom(from: PlainDate, today: PlainDate): MonthlyCounts {
  const monthsCounted = wholeMonthsBetween(from, today);
  return { from, monthsCounted, salMonths: {}, totals: Array<number>(monthsCounted % MONTHS_REVIEWED).fill(0) };
}

/** The counts since the last review, each with the last day of its plan month. */
export function datedCounts({ counts }: Ds3Plan): { on: PlainDate; count: number }[] {
  const firstMonth = counts.monthsCounted - counts.totals.length + 1;
  return counts.totals.map((count, at) => ({ on: addDays(addMonths(counts.from, firstMonth + at), -1), count }));
}

export const monthsSinceReview = ({ counts }: Ds3Plan): number => counts.monthsCounted % MONTHS_REVIEWED;

export const totalSalMonths = ({ counts }: Ds3Plan): number =>
  Object.values(counts.salMonths).reduce((sum, each) => sum + each, 0);

function addByType({ counts }: Ds3Plan, shape: Shape, times: number): void {
  for (const item of shape.items) {
    const type = shapeOf('ds3', [{ ...item, quantity: 1 }]).key;
    counts.salMonths[type] = (counts.salMonths[type] ?? 0) + item.quantity * times;
  }
}

/** Adds a circuit to the counts that this plan year has had so far. */
export function addToCounts(plan: Ds3Plan, shape: Shape, months: number): void {
  const { totals } = plan.counts;
  addByType(plan, shape, months);
  plan.counts.totals = totals.map((total, at) => (at < months ? total + shape.units : total));
}

/**
 * 5.6.19(E)(1): the SALs are counted once a month. [monthly-count] The count runs on the first day of each plan month,
 * before that day's events, so it sees the last day of the month before.
 */
export function monthlyCount(plan: Ds3Plan): Appointment | undefined {
  if (plan.status === 'ended') return undefined;
  const keep = (account: Account): void => {
    for (const [shape, circuits] of account.shapesOn(plan)) addByType(plan, shape, circuits);
    plan.counts.totals.push(account.unitsOn(plan));
    plan.counts.monthsCounted += 1;
  };
  return { kind: 'count', on: addMonths(plan.counts.from, plan.counts.monthsCounted + 1), keep };
}

/** The monthly rate for one SAL of a type. */
export const rateOf = (account: Account, plan: Ds3Plan, type: SalType): Price =>
  lowestUnitOf(account.price(rateBasis(plan), shapeFromKey(type)));

/**
 * 5.6.19(F)(i): the predominant type is the one with the most SALs over the year. If types tie, or the plan had no
 * SALs, it is the cheapest.
 */
export function predominantType(account: Account, plan: Ds3Plan): SalType {
  const { salMonths } = plan.counts;
  const most = Math.max(0, ...Object.values(salMonths));
  const leaders = most === 0 ? FILED_TYPES : Object.keys(salMonths).filter((type) => salMonths[type] === most);
  const isCheaper = (a: SalType, b: SalType): boolean =>
    rateOf(account, plan, a).total.lt(rateOf(account, plan, b).total);
  return leaders.toSorted().reduce((cheapest, type) => (isCheaper(type, cheapest) ? type : cheapest));
}
