/** The waiver for a circuit that moves from one OPP to another. */
import type { EventOf } from '#contract';
import { aboutPlan, contentOfCharge, type Account, type Charge } from '#engine';
import { waivedLiability } from '../common/liability.js';
import { isOpp, type Opp } from './plan.js';

/**
 * 2.11.1.1(F): a move to an OPP with a longer term is free. Under (E)(3) a move to an equal term may be, but that depends
 * on the day's other events, so `settleEqualMoves` decides it once they have all been applied. `liability` is the charge
 * before any waiver, and `otherwise` is what the circuit gets if this waiver does not hold.
 */
export function chargeMove(
  account: Account,
  plan: Opp,
  { id: eventId, circuitId, planId }: EventOf<'circuit.moved'>,
  { liability, otherwise }: { liability: Charge; otherwise: Charge },
): void {
  const to = planId === null ? undefined : account.plans.get(planId);
  const subject = { ...aboutPlan(plan), circuitId };
  const waiver = (clause: string): Charge => waivedLiability('new-opp', clause, { toPlanId: planId }, liability);
  if (!isOpp(to) || to.termYears < plan.termYears) account.journal.charge(subject, otherwise);
  else if (to.termYears > plan.termYears) account.journal.charge(subject, waiver('2.11.1.1(F)'));
  else {
    const [owed, waived] = [contentOfCharge(otherwise), contentOfCharge(waiver('2.11.1.1(E)(3)'))];
    plan.equalMoves.push({ on: account.today, eventId, circuitId, toPlanId: to.id, owed, waived });
  }
}

/** 2.11.1.1(E)(3): a move to an equal term is free if today the old plan was cancelled and the new one added service. */
export function settleEqualMoves(account: Account, plan: Opp): void {
  for (const { eventId, circuitId, toPlanId, owed, waived } of plan.equalMoves) {
    const to = account.plans.get(toPlanId);
    const isFree = plan.status === 'ended' && isOpp(to) && to.lastAddedOn === account.today;
    for (const content of isFree ? waived : owed)
      account.journal.post({ planId: plan.id, circuitId }, content, eventId);
  }
  plan.equalMoves = [];
}
