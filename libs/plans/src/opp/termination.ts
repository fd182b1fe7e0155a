import { addMonths, type PlainDate } from '#calendar';
import type { DatedEvent, EventOf } from '#contract';
import { aboutCircuit, type Account, type Charge, type Circuit, type Departure, type Owed } from '#engine';
import { waivedLiability } from '../common/liability.js';
import { endPlan } from '../common/term.js';
import { waivesLiability } from '../ds1-portability/plan.js';
import { isDs3 } from '../month-to-month/minimum-period.js';
import { inTurnOfLeaving, noteDs3Left, rankDs3s, standInsForTerm, type StandIn } from './ascending-ds3.js';
import { lowerOption, type Leaver } from './liability-options.js';
import { lotsOn, type Leaving } from './lots.js';
import { noteLeaving } from './membership.js';
import { chargeMove } from './new-opp.js';
import type { Opp } from './plan.js';
import { withholding } from './shared-use.js';

/** 2.11.1.1(B): inside the term, billing runs for a month from the notice. */
export const noticeRunsOut = (plan: Opp, noticeOn: PlainDate): PlainDate | undefined =>
  plan.status === 'active' ? addMonths(noticeOn, 1) : undefined;

/** Prices one circuit's liability before any waiver. A DS3 has no stand-in while the plan's rates are withheld from it. */
function liabilityOf(account: Account, plan: Opp, leaver: Leaver, standIn: StandIn | undefined): Charge {
  const isOnPlanRates = withholding(account, plan, leaver.circuit) === undefined;
  return lowerOption(account, plan, isOnPlanRates && standIn ? { ...leaver, shape: standIn.shape, standIn } : leaver);
}

const afterPortability = (account: Account, circuit: Circuit, liability: Charge): Charge =>
  waivesLiability(account, circuit) ? waivedLiability('portability', '2.11.1.1(D)', {}, liability) : liability;

/**
 * 2.11.1.1(B): service owes termination liability if, inside the term, it is disconnected in full or in part, or moved
 * off.
 */
export function departing(account: Account, plan: Opp, { circuit, how, shape, event }: Departure): void {
  const isWholeDs3 = how !== 'reduced' && isDs3(shape.service);
  if (plan.status === 'active') {
    const paysMinimumPeriod = how === 'disconnected' || how === 'reduced';
    const standIn = isWholeDs3 ? rankDs3s(account, plan)[plan.ds3s.left] : undefined;
    const liability = liabilityOf(account, plan, { circuit, shape, paysMinimumPeriod, event }, standIn);
    const charge = afterPortability(account, circuit, liability);
    if (event.type === 'circuit.moved') chargeMove(account, plan, event, { liability, otherwise: charge });
    else account.journal.charge(aboutCircuit(circuit), charge);
    if (isWholeDs3) noteDs3Left(plan, circuit);
  }
  if (how !== 'reduced') noteLeaving(account, circuit);
}

function liabilityForTerm(account: Account, plan: Opp, leaving: Leaving, event: DatedEvent): Charge {
  const { circuit, standIn } = leaving;
  const leaver = { circuit, shape: circuit.shape, paysMinimumPeriod: false, event };
  return afterPortability(account, circuit, liabilityOf(account, plan, leaver, standIn));
}

/** Returns what each circuit owes when the whole term ends early. The circuits are taken cheapest first. */
export function liabilitiesForTerm(account: Account, plan: Opp, event: DatedEvent): [Circuit, Charge][] {
  const inTurn = inTurnOfLeaving(account, plan);
  const standIns = standInsForTerm(account, plan);
  return lotsOn(account, plan, standIns)
    .flatMap((lot) => {
      const ofLot = liabilityForTerm(account, plan, lot, event);
      return lot.circuits.map((circuit): [Circuit, Charge] => {
        // The amount is that of the lot, but a DS3's working names its own stand-in.
        const standIn = standIns.get(circuit);
        return [circuit, standIn ? liabilityForTerm(account, plan, { circuit, standIn }, event) : ofLot];
      });
    })
    .sort(([a], [b]) => inTurn(a, b));
}

export const owedOnCancelling = (account: Account, plan: Opp, event: DatedEvent): Owed[] =>
  lotsOn(account, plan, standInsForTerm(account, plan)).map((lot) => ({
    charge: liabilityForTerm(account, plan, lot, event),
    times: lot.circuits.length,
  }));

export function cancel(account: Account, plan: Opp, event: EventOf<'plan.cancelled'>): void {
  const isEarly = plan.status === 'active';
  for (const [circuit, charge] of isEarly ? liabilitiesForTerm(account, plan, event) : [])
    account.journal.charge(aboutCircuit(circuit), charge);
  for (const circuit of account.circuitsOn(plan)) noteLeaving(account, circuit);
  plan.longerTerm = null;
  endPlan(account, plan, 'cancelled', isEarly ? '2.11.1.1(B)' : '2.11.1.1(G)');
}
