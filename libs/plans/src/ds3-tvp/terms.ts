import { wholeMonthsBetween } from '#calendar';
import type { EventOf } from '#contract';
import { aboutPlan, deny, type Account } from '#engine';
import { checkCommitment, checkNotLowered } from '../common/commitment.js';
import { sixtyDaysAfterExpiry, type Grace } from '../common/grace.js';
import { firstReview, startTerm } from '../common/review.js';
import { checkReceipt, checkTermOffered, firstTerm, openPlan, postPlanChange } from '../common/term.js';
import { checkAcnasFree, circuitsToClaim } from './membership.js';
import { countsFrom } from './monthly-counts.js';
import { LEAST_COMMITMENT, TERMS, type Ds3Plan } from './plan.js';
import { terminationCharge, tiscMonths } from './termination.js';

/** 5.6.19(B): a new plan needs an offered term, a large enough commitment, and ACNAs that no other plan covers. */
export function enroll(account: Account, event: EventOf<'plan.enrolled'>): void {
  const term = firstTerm(event, TERMS);
  const commitment = checkCommitment(event.commitment, LEAST_COMMITMENT);
  const acnas = [...new Set(event.acnas)];
  checkReceipt(event);
  checkAcnasFree(account, acnas);
  const plan: Ds3Plan = {
    ...term,
    ...firstReview(account, term.termStart),
    commitment,
    acnas,
    counts: countsFrom(term.termStart, account.today),
    predominantType: null,
    upgradeCredit: 0,
    creditedReplacements: [],
    credits: { tisc: tiscMonths(event.tisc, term.termStart, term.termYears), conversion: 0 },
    ratesRaisedOn: [],
  };
  openPlan(account, plan, '5.6.19(B)');
  for (const circuit of circuitsToClaim(account, plan)) account.join(circuit, plan);
}

function startCounting(account: Account, plan: Ds3Plan): void {
  plan.counts = countsFrom(account.today, account.today);
  plan.upgradeCredit = 0;
}

/**
 * 5.6.19(H), (I)(1): a renewal starts a new term today. Before expiry, an equal or longer term is free and may carry
 * C-TISC, and a shorter one owes termination liability on the old term.
 */
export function renew(account: Account, plan: Ds3Plan, event: EventOf<'plan.renewed'>): void {
  const { termYears, cTiscMonths = 0 } = event;
  checkTermOffered(termYears, TERMS);
  const commitment = checkCommitment(event.commitment ?? plan.commitment, LEAST_COMMITMENT);
  const isEarly = plan.status === 'active';
  const isConversion = isEarly && termYears >= plan.termYears;
  const mostCredit = isConversion ? wholeMonthsBetween(plan.termStart, account.today) : 0;
  if (cTiscMonths > mostCredit)
    deny('credit-not-allowed', `This renewal may claim ${mostCredit} months of C-TISC, not ${cTiscMonths}`);
  if (isConversion) checkNotLowered(plan, commitment);
  else if (isEarly) account.journal.charge(aboutPlan(plan), terminationCharge(account, plan));
  startTerm(account, plan, account.today, termYears);
  startCounting(account, plan);
  plan.commitment = commitment;
  plan.credits = { tisc: tiscMonths(event.tisc, account.today, termYears), conversion: cTiscMonths };
  plan.ratesRaisedOn = [];
  postPlanChange(
    account,
    plan,
    'renewed',
    isEarly ? '5.6.19(H)' : '5.6.19(I)',
    isConversion ? ['renewal-commitment'] : [],
  );
}

/**
 * 5.6.19(I)(2): an automatic renewal begins on the expiry date. Counts, upgrades and rate increases during grace thus
 * belong to the new term, so they are reset when grace begins.
 */
export const GRACE: Grace<Ds3Plan> = {
  clause: '5.6.19(I)',
  options: () => ['plan.renewed', 'plan.cancelled'],
  otherwise: 'it renews for the same term and commitment',
  begin(account, plan): void {
    startCounting(account, plan);
    plan.credits = { tisc: 0, conversion: 0 };
    plan.ratesRaisedOn = [];
  },
  limit: {
    endsOn: sixtyDaysAfterExpiry,
    runOut(account, plan): void {
      startTerm(account, plan, plan.termEnd, plan.termYears);
      postPlanChange(account, plan, 'renewed-automatically', '5.6.19(I)(2)');
    },
  },
};
