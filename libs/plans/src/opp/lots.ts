/** When a whole term ends early, alike circuits owe the same amount, so each lot of them is priced once. */
import { runningMinimumPeriod, type Account, type Circuit, type Shape } from '#engine';
import { inTurnOfLeaving, type StandIn } from './ascending-ds3.js';
import type { Opp } from './plan.js';
import { withholding } from './shared-use.js';

export interface Leaving {
  circuit: Circuit;
  standIn: StandIn | undefined;
}

/** Circuits that agree in all that a liability depends on. The first of them to leave stands for the lot. */
export interface Lot extends Leaving {
  readonly isInMinimumPeriod: boolean;
  readonly isWithheld: boolean;
  readonly circuits: Circuit[];
}

/** Sorts the circuits of a plan into lots, in the order that their first circuits leave. */
export function lotsOn(account: Account, plan: Opp, standIns: ReadonlyMap<Circuit, StandIn | undefined>): Lot[] {
  const lotsOfShape = new Map<Shape, Lot[]>();
  for (const circuit of account.circuitsOn(plan)) {
    const standIn = standIns.get(circuit);
    const isInMinimumPeriod = runningMinimumPeriod(account, circuit) !== undefined;
    const isWithheld = withholding(account, plan, circuit) !== undefined;
    let lots = lotsOfShape.get(circuit.shape);
    if (lots === undefined) lotsOfShape.set(circuit.shape, (lots = []));
    let lot = lots.find(
      (other) =>
        other.isInMinimumPeriod === isInMinimumPeriod &&
        other.isWithheld === isWithheld &&
        other.standIn?.shape === standIn?.shape,
    );
    if (lot === undefined) lots.push((lot = { circuit, standIn, isInMinimumPeriod, isWithheld, circuits: [] }));
    else if (circuit.id < lot.circuit.id) Object.assign(lot, { circuit, standIn });
    lot.circuits.push(circuit);
  }
  const inTurn = inTurnOfLeaving(account, plan);
  return [...lotsOfShape.values()].flat().sort((a, b) => inTurn(a.circuit, b.circuit));
}
