import { addMonths } from '#calendar';
import { deny, markCircuit, markOn, shapeOf, type Account, type Circuit, type Departure, type Shape } from '#engine';
import { checkMadeOf } from '../common/membership.js';
import { noteMoveInWindow } from '../common/review.js';
import type { Tpp } from './plan.js';

const BARRED_UNTIL = 'tpp-barred-until';
const BAR_MONTHS = 10;

export const oneTerminationIn = (states: readonly string[]): Shape =>
  shapeOf(
    'ds1',
    states.map((state) => ({ element: 'circuit-termination', state, quantity: 1 })),
  );

/** 7.2.1(G)(5), (7): every termination lies in one of the plan's states. */
export function checkInStates(states: readonly string[], shape: Shape): void {
  const outside = shape.items.find(({ state }) => state === undefined || !states.includes(state));
  if (outside !== undefined) {
    deny(
      'state-not-covered',
      `A termination in ${outside.state ?? 'no named state'} lies outside ${states.join(', ')}`,
    );
  }
}

export function checkJoin(account: Account, plan: Tpp, circuit: Circuit): void {
  checkMadeOf(plan, circuit.shape, 'ds1', 'circuit-termination');
  checkInStates(plan.states, circuit.shape);
  const barredUntil = markOn(circuit, BARRED_UNTIL);
  if (barredUntil !== undefined && account.today < barredUntil) {
    deny('rejoin-barred', `Circuit ${circuit.id} cannot rejoin a TPP before ${barredUntil}`);
  }
}

/**
 * 7.2.1(G)(6): a circuit that is moved to month-to-month in the window after an `over` verdict cannot join a TPP for
 * ten months.
 */
export function departing(account: Account, plan: Tpp, departure: Departure): void {
  noteMoveInWindow(plan, departure);
  if (plan.window?.verdict === 'over' && departure.how === 'moved-off-plans') {
    markCircuit(departure.circuit, BARRED_UNTIL, addMonths(account.today, BAR_MONTHS));
  }
}
