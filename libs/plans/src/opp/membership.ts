import { addMonths } from '#calendar';
import type { Service } from '#contract';
import { deny, markCircuit, markOn, type Account, type Circuit } from '#engine';
import { joiningDate } from '../common/term.js';
import { DS3_MINIMUM, isDs3 } from '../month-to-month/minimum-period.js';
import { termsFor, type Opp } from './plan.js';
import { facilityOf } from './shared-use.js';

const LEFT_AN_OPP = 'left-an-opp';
const DS1_MINIMUM = { months: 3, clause: '2.10.2(B)(4)' };

const isFirstDay = ({ today }: Account, plan: Opp): boolean => today === plan.termStart || today === plan.enrolledOn;

export function checkOfferedFor(service: Service, termYears: number): void {
  if (!termsFor(service).includes(termYears))
    deny('term-not-offered', `${service} is not offered on a ${termYears}-year OPP`);
}

/**
 * 2.11.1.1(E): a circuit may join only on the first day of a term. Under (H), a switched circuit may also join later,
 * if the circuit whose facility it shares is on this plan.
 */
export function checkJoin(account: Account, plan: Opp, circuit: Circuit): void {
  const { service, tariff } = circuit.shape;
  if (tariff !== 'access-service') deny('wrong-tariff', 'An OPP takes only circuits of the Access Service tariff');
  checkOfferedFor(service, plan.termYears);
  if (plan.longerTerm !== null) checkOfferedFor(service, plan.longerTerm.termYears);
  if (!isFirstDay(account, plan) && facilityOf(account, circuit)?.planId !== plan.id) {
    deny('plan-closed', `Circuits join plan ${plan.id} only on the first day of a term`);
  }
}

function minimumFor(service: Service): typeof DS1_MINIMUM | undefined {
  if (isDs3(service)) return DS3_MINIMUM;
  return service === 'ds1' || service === 'switched-ds1' ? DS1_MINIMUM : undefined;
}

export function joined(account: Account, plan: Opp, circuit: Circuit): void {
  plan.owedUnlessJoined = [];
  if (account.journal.eventId === circuit.eventId) plan.lastAddedOn = account.today;
  if (isDs3(circuit.shape.service) && !isFirstDay(account, plan)) plan.ds3s.lateJoiners.push(circuit.eventId);
  // 2.10.2(B)(2), (4): a circuit's first OPP starts its minimum period afresh.
  const minimum = minimumFor(circuit.shape.service);
  if (minimum === undefined || markOn(circuit, LEFT_AN_OPP) !== undefined) return;
  circuit.minimumPeriod = {
    endsOn: addMonths(joiningDate(account, plan), minimum.months),
    clause: minimum.clause,
    planId: plan.id,
  };
}

export function noteLeaving({ today }: Account, circuit: Circuit): void {
  markCircuit(circuit, LEFT_AN_OPP, today);
}
