import { DAYS_PER_MONTH, dayOf, describeMonths, firstOfNextMonth, wholeMonthsBetween } from '#calendar';
import type { EventOf } from '#contract';
import { aboutPlan, Denial, deny, describeUnits, forUnits, type Account, type Charge } from '#engine';
import { checkCommitment, reasonForChange } from '../common/commitment.js';
import { endPlan, firstTerm, isTakeover, openPlan, postPlanChange } from '../common/term.js';
import { ds1TerminationsOf, LEAST_TERMINATIONS, TERMS, zoneOneRate, type Portability } from './plan.js';

/** 2.11.1.1(D)(1): every DS1 channel termination in service the day before, on any terms. */
function computedCommitment(account: Account, { receivedOn, effectiveOn }: EventOf<'plan.enrolled'>): number {
  if (receivedOn !== undefined && effectiveOn !== firstOfNextMonth(receivedOn)) {
    deny('enrollment-date', `A request received on ${receivedOn} starts on ${firstOfNextMonth(receivedOn)}`);
  }
  const terminations = account.total(ds1TerminationsOf);
  if (terminations >= LEAST_TERMINATIONS) return terminations;
  // Final, because a second try would count the circuits added today.
  throw new Denial(
    'commitment-too-low',
    `${terminations} DS1 channel terminations were in service; ${LEAST_TERMINATIONS} are needed`,
    true,
  );
}

export function enroll(account: Account, event: EventOf<'plan.enrolled'>): void {
  const term = firstTerm(event, TERMS);
  const earlier = [...account.plans.values()].find(({ name }) => name === 'ds1-portability');
  if (earlier !== undefined)
    deny('one-per-account', `The account has had a Portability Commitment, ${earlier.id}, which cannot be renewed`);
  if (dayOf(term.termStart) !== 1) deny('enrollment-date', 'A Portability Commitment starts on the first of a month');
  const commitment = isTakeover(event)
    ? checkCommitment(event.commitment, LEAST_TERMINATIONS)
    : computedCommitment(account, event);
  const plan: Portability = { ...term, commitment, nextReviewOn: firstOfNextMonth(account.today), overage: null };
  openPlan(account, plan, '2.11.1.1(D)(1)');
}

/** 2.11.1.1(D)(5): as in its example, the month in which it takes effect is not among the months left. */
function chargeForGivingUp(account: Account, plan: Portability, kind: Charge['kind'], terminations: number): void {
  const rate = zoneOneRate(account, 'monthly');
  const months = wholeMonthsBetween(firstOfNextMonth(account.today), plan.termEnd);
  account.journal.charge(aboutPlan(plan), {
    kind,
    clause: '2.11.1.1(D)(5)',
    price: forUnits(rate, terminations),
    amount: rate.total.times(terminations).times(months),
    working: `${rate.formula} x ${describeUnits(terminations, 'channel-termination')} x ${describeMonths(months * DAYS_PER_MONTH)}`,
    details: { units: terminations, months },
  });
}

/** 2.11.1.1(D)(4), (5): either way, at any time. */
export function changeCommitment(account: Account, plan: Portability, event: EventOf<'commitment.changed'>): void {
  const before = plan.commitment;
  plan.commitment = checkCommitment(event.commitment, LEAST_TERMINATIONS);
  const decrease = before - plan.commitment;
  if (decrease > 0) chargeForGivingUp(account, plan, 'commitment-reduction', decrease);
  postPlanChange(
    account,
    plan,
    reasonForChange(before, plan.commitment),
    decrease > 0 ? '2.11.1.1(D)(5)' : '2.11.1.1(D)(4)',
  );
}

export function cancel(account: Account, plan: Portability): void {
  chargeForGivingUp(account, plan, 'termination-liability', plan.commitment);
  endPlan(account, plan, 'cancelled', '2.11.1.1(D)(5)');
}
