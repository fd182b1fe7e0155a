import { addMonths } from '#calendar';
import type { EventOf } from '#contract';
import { aboutPlan, deny, type Account } from '#engine';
import { checkCommitment, checkNotLowered } from '../common/commitment.js';
import type { Grace } from '../common/grace.js';
import { firstReview, startTerm } from '../common/review.js';
import {
  checkReceipt,
  checkTermOffered,
  endPlan,
  firstTerm,
  isShorterThanTimeLeft,
  openPlan,
  postPlanChange,
} from '../common/term.js';
import { checkInStates, oneTerminationIn } from './membership.js';
import { terminationCharge } from './penalty.js';
import { baseFor, rateBasis, TERMS, type Tpp } from './plan.js';

/**
 * 7.2.1(G)(4), (5): an account may run one TPP for each length of term. The plan must name its states, and each must
 * have a rate.
 */
function checkedStates(account: Account, planId: string, termYears: number, named: readonly string[] = []): string[] {
  const rival = account.runningPlans('ds1-tpp').find((other) => other.id !== planId && other.termYears === termYears);
  if (rival !== undefined) deny('term-length-taken', `Plan ${rival.id} is already a ${termYears}-year TPP`);
  const states = [...new Set(named)].sort();
  if (states.length === 0) deny('states-required', 'A TPP must name its states');
  const { missing } = account.price(rateBasis({ termYears, protectedSince: account.today }), oneTerminationIn(states));
  if (missing.length > 0)
    deny('state-not-served', `The TPP has no rate in ${missing.map(({ state }) => state).join(', ')}`);
  return states;
}

export function enroll(account: Account, event: EventOf<'plan.enrolled'>): void {
  const term = firstTerm(event, TERMS);
  const states = checkedStates(account, event.planId, event.termYears, event.states);
  const commitment = checkCommitment(event.commitment, baseFor(states));
  checkReceipt(event);
  const plan: Tpp = {
    ...term,
    ...firstReview(account, term.termStart),
    commitment,
    states,
    hasFirstYear: true,
    countAtExpiry: null,
    protectedSince: account.today,
  };
  openPlan(account, plan, '7.2.1(G)(5)');
}

/**
 * 7.2.1(G)(10), (11): a renewal starts a new term today, at today's rates. If that term is shorter than the time left,
 * the customer owes termination liability on the old one.
 */
export function renew(account: Account, plan: Tpp, event: EventOf<'plan.renewed'>): void {
  checkTermOffered(event.termYears, TERMS);
  const states = checkedStates(account, plan.id, event.termYears, event.states ?? plan.states);
  for (const shape of [...account.shapesOn(plan).keys()].sort((a, b) => (a.key < b.key ? -1 : 1)))
    checkInStates(states, shape);
  const commitment = checkCommitment(event.commitment ?? plan.commitment, baseFor(states));
  const isEarly = plan.status === 'active';
  const isShorter = isShorterThanTimeLeft(account, plan, event.termYears);
  if (isShorter) account.journal.charge(aboutPlan(plan), terminationCharge(account, plan));
  else if (isEarly) checkNotLowered(plan, commitment);
  const continuesAsBefore =
    plan.countAtExpiry !== null && commitment >= plan.countAtExpiry && states.join() === plan.states.join();
  startTerm(account, plan, account.today, event.termYears);
  plan.commitment = commitment;
  plan.states = states;
  plan.hasFirstYear = !continuesAsBefore;
  plan.countAtExpiry = null;
  plan.protectedSince = account.today;
  postPlanChange(
    account,
    plan,
    'renewed',
    isEarly ? '7.2.1(G)(10)' : '7.2.1(G)(11)',
    isEarly && !isShorter ? ['renewal-commitment'] : [],
  );
}

export function cancel(account: Account, plan: Tpp): void {
  if (plan.status === 'active') account.journal.charge(aboutPlan(plan), terminationCharge(account, plan));
  endPlan(account, plan, 'cancelled', plan.status === 'active' ? '7.2.1(G)(10)' : '7.2.1(G)(11)');
}

/** 7.2.1(G)(11): an expired plan bills for one more month, and then its circuits go month-to-month. */
export const GRACE: Grace<Tpp> = {
  clause: '7.2.1(G)(11)',
  options: () => ['plan.renewed', 'plan.cancelled'],
  otherwise: 'its circuits go month-to-month',
  begin(account, plan): void {
    plan.countAtExpiry = account.unitsOn(plan);
  },
  limit: {
    endsOn: ({ termStart, termYears }) => addMonths(termStart, termYears * 12 + 1),
    runOut: (account, plan) => endPlan(account, plan, 'grace-ended', '7.2.1(G)(11)'),
  },
};
