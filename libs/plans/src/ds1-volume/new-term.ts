import { addYears, type PlainDate } from '#calendar';
import type { EventOf } from '#contract';
import { deny, type Account } from '#engine';
import { checkCommitment, checkNotLowered } from '../common/commitment.js';
import { sixtyDaysAfterExpiry, type Grace } from '../common/grace.js';
import { startTerm } from '../common/review.js';
import { isShorterThanTimeLeft, postPlanChange } from '../common/term.js';
import type { Ds1VolumePlan, Variant } from './plan.js';
import { chargeTermination } from './termination.js';

/** The plan that it is, and the one that the new term's length makes it. */
export interface Change {
  readonly from: Variant;
  readonly to: Variant;
}

function become(account: Account, plan: Ds1VolumePlan, variant: Variant, commitment: number): void {
  if (plan.name !== variant.name) plan.kindSince = account.today;
  plan.name = variant.name;
  plan.commitment = commitment;
  plan.floor = variant.floorOf(commitment);
  plan.firstYearFrom = account.today;
}

/** 5.6.14(A), (E): a longer term keeps its start. [tisc-run] A TVP that becomes an ETTVP counts from its first term. */
export function increaseTerm(
  account: Account,
  plan: Ds1VolumePlan,
  event: EventOf<'term.increased'>,
  { from, to }: Change,
): void {
  const { termYears, commitment = plan.commitment } = event;
  const isConversion = from !== to;
  const termStart = isConversion ? plan.kindSince : plan.termStart;
  if (account.today > plan.termEnd) deny('term-expired', `The term expired on ${plan.termEnd}; renew it instead`);
  if (termYears <= plan.termYears || addYears(termStart, termYears) <= plan.termEnd) {
    deny(
      'term-not-longer',
      `A ${termYears}-year term is no longer than the running one, which ends on ${plan.termEnd}`,
    );
  }
  if (isConversion || event.commitment !== undefined) checkCommitment(commitment, to.leastCommitment);
  checkNotLowered(plan, commitment);
  if (isConversion) {
    to.checkEntry?.(account, commitment);
    become(account, plan, to, commitment);
  }
  plan.commitment = commitment;
  startTerm(account, plan, termStart, termYears);
  postPlanChange(account, plan, 'term-increased', '5.6.14(E)', isConversion ? to.conversionReadings : []);
}

function startAfresh(account: Account, plan: Ds1VolumePlan, termStart: PlainDate, termYears: number): void {
  startTerm(account, plan, termStart, termYears);
  plan.firstYearFrom = termStart;
  plan.levelCredit = 0;
}

/** 5.6.14(K), (L): a new term from today. One that is shorter than the time left cancels the old one. */
export function renew(
  account: Account,
  plan: Ds1VolumePlan,
  event: EventOf<'plan.renewed'>,
  { from, to }: Change,
): void {
  const commitment = checkCommitment(event.commitment ?? plan.commitment, to.leastCommitment);
  const isEarly = plan.status === 'active';
  const isShorter = isShorterThanTimeLeft(account, plan, event.termYears);
  if (isEarly && !isShorter) checkNotLowered(plan, commitment);
  to.checkEntry?.(account, commitment);
  if (isShorter) chargeTermination(account, plan, from);
  become(account, plan, to, commitment);
  startAfresh(account, plan, account.today, event.termYears);
  plan.rateRaisedOn = null;
  postPlanChange(
    account,
    plan,
    'renewed',
    isEarly ? '5.6.14(K)' : '5.6.14(L)',
    isEarly && !isShorter ? ['renewal-commitment'] : [],
  );
}

/** 5.6.14(L). [renewal-start] After 60 days of silence the same term begins again, counted from the expiry date. */
export function graceOf(variant: Variant): Grace<Ds1VolumePlan> {
  const runOut = (account: Account, plan: Ds1VolumePlan): void => {
    startAfresh(account, plan, plan.termEnd, plan.termYears);
    plan.floor = variant.floorOf(plan.commitment);
    // An increase that came in grace belongs to the new term.
    if (plan.rateRaisedOn !== null && plan.rateRaisedOn < plan.termStart) plan.rateRaisedOn = null;
    postPlanChange(account, plan, 'renewed-automatically', '5.6.14(L)', ['renewal-start']);
  };
  return {
    clause: '5.6.14(L)',
    options: () => ['plan.renewed', 'plan.cancelled'],
    otherwise: 'it renews for the same term and commitment',
    limit: { endsOn: sixtyDaysAfterExpiry, runOut },
  };
}
