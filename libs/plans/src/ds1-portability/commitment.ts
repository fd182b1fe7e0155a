import { dayOf, DAYS_PER_MONTH, describeMonths, describeSpan, firstOfNextMonth, wholeMonthsBetween } from '#calendar';
import type { EventOf } from '#contract';
import { aboutPlan, Denial, deny, describeUnits, forUnits, type Account, type Charge } from '#engine';
import { checkCommitment, reasonForChange } from '../common/commitment.js';
import { endPlan, firstTerm, isTakeover, openPlan, postPlanChange } from '../common/term.js';
import { ds1TerminationsIn, LEAST_TERMINATIONS, TERMS, zoneOneRate, type Portability } from './plan.js';

/**
 * 2.11.1.1(D)(1): the commitment is the number of DS1 channel terminations in service the day before, on any plan or
 * none.
 */
function computedCommitment(account: Account, { receivedOn, effectiveOn }: EventOf<'plan.enrolled'>): number {
  if (receivedOn !== undefined && effectiveOn !== firstOfNextMonth(receivedOn)) {
    deny('enrollment-date', `A request received on ${receivedOn} starts on ${firstOfNextMonth(receivedOn)}`);
  }
  const terminations = ds1TerminationsIn(account.shapes);
  if (terminations >= LEAST_TERMINATIONS) return terminations;
  // The denial is final, because a second try would count the circuits added today.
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
  const plan: Portability = {
    ...term,
    commitment,
    beforeDecrease: null,
    nextReviewOn: firstOfNextMonth(account.today),
    overage: null,
  };
  openPlan(account, plan, '2.11.1.1(D)(1)');
}

/**
 * 2.11.1.1(D)(5): the charge is the terminations given up x the Zone 1 monthly rate x the months left. As in the
 * clause's example, the current month is not among those left.
 */
function chargeForGivingUp(
  account: Account,
  plan: Portability,
  kind: Charge['kind'],
  from: number,
  to: number,
): Charge {
  const terminations = from - to;
  const rate = zoneOneRate(account, 'monthly');
  const nextMonth = firstOfNextMonth(account.today);
  const months = wholeMonthsBetween(nextMonth, plan.termEnd);
  const timeLeft = describeSpan(nextMonth, plan.termEnd);
  return {
    kind,
    clause: '2.11.1.1(D)(5)',
    price: forUnits(rate, terminations),
    amount: rate.total.times(terminations).times(months),
    working:
      `${rate.formula} x ${describeUnits(terminations, 'channel-termination')} x ` +
      `${describeMonths(months * DAYS_PER_MONTH)}; after this month the term had ${timeLeft}`,
    steps: [
      to === 0 ? `The whole commitment of ${from} is given up.` : `The commitment falls from ${from} to ${to}.`,
      `${rate.formula} is the month-to-month rate for one Zone 1 channel termination.`,
      `The months left are counted from ${nextMonth}: ${timeLeft}.`,
    ],
    details: { units: terminations, months },
  };
}

/** 2.11.1.1(D)(4), (5): the customer may raise or lower the commitment at any time, and pays for a decrease. */
export function changeCommitment(account: Account, plan: Portability, event: EventOf<'commitment.changed'>): void {
  const before = plan.commitment;
  plan.commitment = checkCommitment(event.commitment, LEAST_TERMINATIONS);
  const decrease = before - plan.commitment;
  if (decrease > 0) {
    plan.beforeDecrease ??= before;
    const charge = chargeForGivingUp(account, plan, 'commitment-reduction', before, plan.commitment);
    account.journal.charge(aboutPlan(plan), charge);
  }
  postPlanChange(
    account,
    plan,
    reasonForChange(before, plan.commitment),
    decrease > 0 ? '2.11.1.1(D)(5)' : '2.11.1.1(D)(4)',
  );
}

export const terminationCharge = (account: Account, plan: Portability): Charge =>
  chargeForGivingUp(account, plan, 'termination-liability', plan.commitment, 0);

export function cancel(account: Account, plan: Portability): void {
  account.journal.charge(aboutPlan(plan), terminationCharge(account, plan));
  endPlan(account, plan, 'cancelled', '2.11.1.1(D)(5)');
}
