import { addYears, billingDays, DAYS_PER_YEAR, isWithinDaysAfter, type PlainDate } from '#calendar';
import type { EventOf, PlanChangeReason, Reading } from '#contract';
import { aboutPlan, deny, type Account, type Plan } from '#engine';

type Term = Pick<Plan, 'status' | 'termYears' | 'termStart' | 'termEnd'>;

const DAYS_TO_START_AFTER_RECEIPT = 30;

export const termFrom = (termStart: PlainDate, termYears: number): Term => ({
  status: 'active',
  termYears,
  termStart,
  termEnd: addYears(termStart, termYears),
});

export function checkTermOffered(termYears: number, offered: readonly number[]): void {
  if (!offered.includes(termYears))
    deny('term-not-offered', `The terms offered are ${offered.join(', ')} years, not ${termYears}`);
}

export const isTakeover = ({ termStart, effectiveOn }: EventOf<'plan.enrolled'>): boolean =>
  termStart !== undefined && termStart < effectiveOn;

/** Checks an enrollment's term and returns the fields that every plan has, for a new term or one that is taken over. */
export function firstTerm(event: EventOf<'plan.enrolled'>, offered: readonly number[]): Omit<Plan, 'commitment'> {
  const { planId, plan, termYears, effectiveOn, termStart = effectiveOn } = event;
  checkTermOffered(termYears, offered);
  const term = termFrom(termStart, termYears);
  if (termStart > effectiveOn) deny('term-start', `The term cannot start on ${termStart}, after the enrollment`);
  if (term.termEnd <= effectiveOn) deny('term-start', `The term to take over ended on ${term.termEnd}`);
  return { id: planId, name: plan, ...term, enrolledOn: effectiveOn };
}

/** 5.6.14(F), 5.6.19(B)(1)(a), 7.2.1(G)(5): a plan starts within 30 days of the request's receipt. */
export function checkReceipt(event: EventOf<'plan.enrolled'>): void {
  const { receivedOn, effectiveOn } = event;
  if (receivedOn === undefined || isTakeover(event)) return;
  if (!isWithinDaysAfter(effectiveOn, receivedOn, DAYS_TO_START_AFTER_RECEIPT)) {
    deny(
      'enrollment-date',
      `The plan must start 0 to ${DAYS_TO_START_AFTER_RECEIPT} days after its request was received on ${receivedOn}`,
    );
  }
}

/** A circuit that joins on the day of a takeover counts as having joined when the term began. Any other joins today. */
export const joiningDate = (account: Account, plan: Plan): PlainDate =>
  account.today === plan.enrolledOn ? plan.termStart : account.today;

/** The time left in the term, in thirtieths of a month. */
export const daysLeftInTerm = (account: Account, plan: Plan): number => billingDays(account.today, plan.termEnd);

export const isShorterThanTimeLeft = (account: Account, plan: Plan, termYears: number): boolean =>
  termYears * DAYS_PER_YEAR < daysLeftInTerm(account, plan);

export function postPlanChange(
  account: Account,
  plan: Plan,
  reason: PlanChangeReason,
  clause: string,
  readings: Reading[] = [],
): void {
  const { name, status, termYears, commitment, termStart, termEnd } = plan;
  const { level } = account.rulesOf(plan).rateBasis(plan).tables[0];
  const committed = commitment === null ? '' : `, commitment ${commitment}`;
  account.journal.post(aboutPlan(plan), {
    kind: 'plan-changed',
    amount: null,
    clause,
    working: `${reason}: ${termYears}-year ${name}, ${termStart} to ${termEnd}${committed}, ${status}`,
    details: {
      reason,
      status,
      plan: name,
      termYears,
      commitment,
      termStart,
      termEnd,
      ...(level !== undefined && { level }),
    },
    readings,
  });
}

export function openPlan(account: Account, plan: Plan, clause: string): void {
  account.addPlan(plan);
  postPlanChange(account, plan, plan.termStart < account.today ? 'taken-over' : 'enrolled', clause);
}

/** Ends a plan. Its circuits stay in service, month-to-month. */
export function endPlan(account: Account, plan: Plan, reason: PlanChangeReason, clause: string): void {
  for (const circuit of account.circuitsOn(plan)) account.leave(circuit);
  plan.status = 'ended';
  postPlanChange(account, plan, reason, clause);
}
