import { addMonths, type PlainDate } from '#calendar';
import type { DatedEvent, EventOf, Reading } from '#contract';
import { aboutCircuit, byId, type Account, type Charge, type Circuit, type Departure, type Shape } from '#engine';
import { waivedLiability } from '../common/liability.js';
import { endPlan } from '../common/term.js';
import { waivesLiability } from '../ds1-portability/waiver.js';
import { isDs3 } from '../month-to-month/minimum-period.js';
import { cheapestFirst, noteDs3Left, rankDs3s } from './ascending-ds3.js';
import { lowerOption, type Leaver } from './liability-options.js';
import { noteLeaving } from './membership.js';
import type { Opp } from './plan.js';
import { withholding } from './shared-use.js';

/** 2.11.1.1(B): inside the term, billing runs for a month from the notice. */
export const noticeRunsOut = (plan: Opp, noticeOn: PlainDate): PlainDate | undefined =>
  plan.status === 'active' ? addMonths(noticeOn, 1) : undefined;

function noticeReadings(event: DatedEvent): Reading[] {
  const needsNotice = event.type === 'circuit.disconnected' || event.type === 'plan.cancelled';
  return needsNotice && event.noticeOn === undefined ? ['notice-given'] : [];
}

/** `standIn` is the DS3 whose turn it is. A circuit whose OPP rates are withheld is priced as itself. */
function liability(account: Account, plan: Opp, leaver: Leaver, standIn?: Shape): Charge {
  if (waivesLiability(account, leaver.circuit)) return waivedLiability('portability', '2.11.1.1(D)');
  if (standIn === undefined || withholding(account, plan, leaver.circuit) !== undefined)
    return lowerOption(account, plan, leaver);
  return lowerOption(account, plan, { ...leaver, shape: standIn, readings: [...leaver.readings, 'ascending-ds3'] });
}

/** 2.11.1.1(B): service that is disconnected, in full or in part, or moved off, inside the term. */
export function departing(account: Account, plan: Opp, { circuit, how, shape, event }: Departure): void {
  const isWholeDs3 = how !== 'reduced' && isDs3(shape.service);
  if (plan.status === 'active') {
    const paysMinimumPeriod = how === 'disconnected' || how === 'reduced';
    const standIn = isWholeDs3 ? rankDs3s(account, plan)[plan.ds3s.left] : undefined;
    const leaver = { circuit, shape, paysMinimumPeriod, readings: noticeReadings(event) };
    account.journal.charge(aboutCircuit(circuit), liability(account, plan, leaver, standIn));
    if (isWholeDs3) noteDs3Left(plan, circuit);
  }
  if (how !== 'reduced') noteLeaving(account, circuit);
}

/** What each circuit owes when the whole term ends early. The cheapest leaves first. */
export function liabilitiesForTerm(account: Account, plan: Opp, event: DatedEvent): [Circuit, Charge][] {
  const standIns = rankDs3s(account, plan);
  const byPrice = cheapestFirst(account, plan);
  let turn = plan.ds3s.left;
  return [...account.circuitsOn(plan)]
    .sort((a, b) => byPrice(a.shape, b.shape) || byId(a, b))
    .map((circuit) => {
      const leaver = { circuit, shape: circuit.shape, paysMinimumPeriod: false, readings: noticeReadings(event) };
      return [circuit, liability(account, plan, leaver, isDs3(circuit.shape.service) ? standIns[turn++] : undefined)];
    });
}

export function cancel(account: Account, plan: Opp, event: EventOf<'plan.cancelled'>): void {
  const isEarly = plan.status === 'active';
  for (const [circuit, charge] of isEarly ? liabilitiesForTerm(account, plan, event) : [])
    account.journal.charge(aboutCircuit(circuit), charge);
  for (const circuit of account.circuitsOn(plan)) noteLeaving(account, circuit);
  plan.longerTerm = null;
  endPlan(account, plan, 'cancelled', isEarly ? '2.11.1.1(B)' : '2.11.1.1(G)');
}
