import { byId, shapeFromKey, type Account, type Circuit, type PriceList, type Shape } from '#engine';
import { isDs3 } from '../month-to-month/minimum-period.js';
import { rateBasis, type Ds3Order, type Opp } from './plan.js';

/** The DS3 whose price stands for that of one which leaves. */
export interface StandIn {
  readonly id: string;
  readonly shape: Shape;
  /** Its place among the plan's DS3s, where 1 is the cheapest. */
  readonly rank: number;
}

export const noDs3sLeft = (): Ds3Order => ({ left: 0, departed: [], lateJoiners: [] });

type Ranked = Pick<Circuit, 'id' | 'shape'>;

const priceListOf = (account: Account, plan: Opp): PriceList =>
  account.pricing.list(rateBasis(plan), 'monthly', account.edition);

/** Orders circuits by today's MRC on the plan, cheapest first, and then by id. Those that lack a rate come last. */
export function inTurnOfLeaving(account: Account, plan: Opp): (a: Ranked, b: Ranked) => number {
  const list = priceListOf(account, plan);
  return (a, b) => {
    if (a.shape.key === b.shape.key) return byId(a, b);
    const [first, second] = [list.priceOf(a.shape), list.priceOf(b.shape)];
    const byRate =
      Math.sign(first.missing.length) - Math.sign(second.missing.length) || first.total.comparedTo(second.total);
    return byRate || (a.shape.key < b.shape.key ? -1 : 1);
  };
}

/** A DS3 that leaves keeps its rank, so a term's ranking holds until the rates or the plan's other circuits change. */
const rankings = new WeakMap<Ds3Order, { list: PriceList; revision: number; standIns: readonly StandIn[] }>();

/**
 * 2.11.1.1(B)(2). [ascending-ds3] Lists the DS3s that the term began with, cheapest first, each with its latest
 * elements. The n-th DS3 to leave is priced as the n-th in this list.
 */
export function rankDs3s(account: Account, plan: Opp): readonly StandIn[] {
  const [list, revision, known] = [priceListOf(account, plan), account.revisionOf(plan), rankings.get(plan.ds3s)];
  if (known?.list === list && known.revision === revision) return known.standIns;
  const lateJoiners = new Set(plan.ds3s.lateJoiners);
  const departed = plan.ds3s.departed.map(({ id, shapeKey }) => ({ id, shape: shapeFromKey(shapeKey) }));
  const standIns = [...departed, ...ds3sOn(account, plan).filter(({ eventId }) => !lateJoiners.has(eventId))]
    .sort(inTurnOfLeaving(account, plan))
    .map(({ id, shape }, at) => ({ id, shape, rank: at + 1 }));
  rankings.set(plan.ds3s, { list, revision, standIns });
  return standIns;
}

function ds3sOn(account: Account, plan: Opp): Circuit[] {
  const hasDs3s = [...account.shapesOn(plan).keys()].some(({ service }) => isDs3(service));
  return hasDs3s ? [...account.circuitsOn(plan)].filter(({ shape }) => isDs3(shape.service)) : [];
}

/** When the whole term ends early, the DS3s leave cheapest first, and each takes the next stand-in. */
export function standInsForTerm(account: Account, plan: Opp): Map<Circuit, StandIn | undefined> {
  const standIns = rankDs3s(account, plan);
  const leaving = ds3sOn(account, plan).sort(inTurnOfLeaving(account, plan));
  return new Map(leaving.map((circuit, turn) => [circuit, standIns[plan.ds3s.left + turn]]));
}

export function noteDs3Left({ ds3s }: Opp, { id, eventId, shape }: Circuit): void {
  ds3s.left += 1;
  if (ds3s.lateJoiners.includes(eventId)) ds3s.lateJoiners = ds3s.lateJoiners.filter((other) => other !== eventId);
  else ds3s.departed.push({ id, shapeKey: shape.key });
}
