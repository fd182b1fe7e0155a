import { shapeFromKey, type Account, type Circuit, type Shape } from '#engine';
import { isDs3 } from '../month-to-month/minimum-period.js';
import { rateBasis, type Ds3Order, type Opp } from './plan.js';

export const noDs3sLeft = (): Ds3Order => ({ left: 0, departed: [], lateJoiners: [] });

/** Orders shapes by today's MRC on the plan. Those that lack a rate come last. */
export function cheapestFirst(account: Account, plan: Opp): (a: Shape, b: Shape) => number {
  const list = account.pricing.list(rateBasis(plan), 'monthly', account.edition);
  return (a, b) => {
    if (a.key === b.key) return 0;
    const [first, second] = [list.priceOf(a), list.priceOf(b)];
    const byRate =
      Math.sign(first.missing.length) - Math.sign(second.missing.length) || first.total.comparedTo(second.total);
    return byRate || (a.key < b.key ? -1 : 1);
  };
}

/**
 * 2.11.1.1(B)(2). [ascending-ds3] The DS3s that the term began with, each with its latest elements, cheapest first.
 * The n-th DS3 to leave is priced as the n-th of these.
 */
export function rankDs3s(account: Account, plan: Opp): Shape[] {
  const { departed, lateJoiners } = plan.ds3s;
  const remaining = [...account.circuitsOn(plan)].filter(
    ({ id, shape }) => isDs3(shape.service) && !lateJoiners.includes(id),
  );
  return [...departed.map(shapeFromKey), ...remaining.map(({ shape }) => shape)].sort(cheapestFirst(account, plan));
}

export function noteDs3Left({ ds3s }: Opp, circuit: Circuit): void {
  ds3s.left += 1;
  if (ds3s.lateJoiners.includes(circuit.id)) ds3s.lateJoiners = ds3s.lateJoiners.filter((id) => id !== circuit.id);
  else ds3s.departed.push(circuit.shape.key);
}
