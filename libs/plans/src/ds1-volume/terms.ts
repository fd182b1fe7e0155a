import { addYears, type PlainDate } from '#calendar';
import type { EventOf, Reading } from '#contract';
import { aboutPlan, deny, type Account } from '#engine';
import { checkCommitment, checkNotLowered } from '../common/commitment.js';
import { sixtyDaysAfterExpiry, type Grace } from '../common/grace.js';
import { firstReview, startTerm } from '../common/review.js';
import {
  checkReceipt,
  firstTerm,
  isShorterThanTimeLeft,
  isTakeover,
  openPlan,
  postPlanChange,
} from '../common/term.js';
import type { Ds1VolumePlan, Variant } from './plan.js';
import { terminationCharge } from './termination.js';

/**
 * 5.6.14(D), (F): a new plan needs an offered term and a large enough commitment. A takeover skips the further entry
 * tests.
 */
export function enroll(account: Account, event: EventOf<'plan.enrolled'>, variant: Variant): void {
  const term = firstTerm(event, variant.terms);
  const commitment = checkCommitment(event.commitment, variant.leastCommitment);
  checkReceipt(event);
  if (!isTakeover(event)) variant.checkEntry?.(account, commitment);
  const plan: Ds1VolumePlan = {
    ...term,
    ...firstReview(account, term.termStart),
    name: variant.name,
    commitment,
    kindSince: term.termStart,
    firstYearFrom: term.termStart,
    floor: variant.floorOf(commitment),
    upgraded: { sals: 0, keepingLevel: 0 },
    levelCredit: 0,
    ratesRaisedOn: [],
  };
  openPlan(account, plan, '5.6.14(F)');
}

/** The kind of plan before and after a change of term. The new term's length decides between a TVP and an ETTVP. */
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

/**
 * 5.6.14(A): a TVP that becomes an ETTVP is credited with its time in service. [tisc-run] That time counts from the
 * first of its unbroken TVP terms. [tisc-last-term] It counts from the start of the running one.
 */
const conversionStart = (account: Account, plan: Ds1VolumePlan): PlainDate =>
  account.reading('tisc-run') === 'tisc-run' ? plan.kindSince : plan.termStart;

/** 5.6.14(A), (E): a longer term keeps the start of the running one, or an earlier one if it makes a TVP an ETTVP. */
export function increaseTerm(
  account: Account,
  plan: Ds1VolumePlan,
  event: EventOf<'term.increased' | 'plan.renewed'>,
  { from, to }: Change,
): void {
  const { termYears, commitment = plan.commitment } = event;
  const isConversion = from !== to;
  const termStart = isConversion ? conversionStart(account, plan) : plan.termStart;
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
  postPlanChange(account, plan, 'term-increased', '5.6.14(E)', isConversion ? [account.reading('tisc-run')] : []);
}

function startAfresh(account: Account, plan: Ds1VolumePlan, termStart: PlainDate, termYears: number): void {
  startTerm(account, plan, termStart, termYears);
  plan.firstYearFrom = termStart;
  plan.levelCredit = 0;
}

/**
 * 5.6.14(K), (L): a renewal starts a new term today. If that term is shorter than the time left, the customer owes
 * termination liability on the old one.
 */
function renewAfresh(
  account: Account,
  plan: Ds1VolumePlan,
  event: EventOf<'plan.renewed'>,
  { from, to }: Change,
  readings: Reading[] = [],
): void {
  const commitment = checkCommitment(event.commitment ?? plan.commitment, to.leastCommitment);
  const isEarly = plan.status === 'active';
  const isShorter = isShorterThanTimeLeft(account, plan, event.termYears);
  if (isEarly && !isShorter) checkNotLowered(plan, commitment);
  to.checkEntry?.(account, commitment);
  if (isShorter) account.journal.charge(aboutPlan(plan), terminationCharge(account, plan, from));
  become(account, plan, to, commitment);
  startAfresh(account, plan, account.today, event.termYears);
  plan.ratesRaisedOn = [];
  postPlanChange(
    account,
    plan,
    'renewed',
    isEarly ? '5.6.14(K)' : '5.6.14(L)',
    isEarly && !isShorter ? ['renewal-commitment', ...readings] : readings,
  );
}

/**
 * 5.6.14(E): to renew a running TVP as an ETTVP is to convert it, so the plan keeps its date. It starts afresh only if
 * the converted term would not outlast the running one.
 */
export function renew(account: Account, plan: Ds1VolumePlan, event: EventOf<'plan.renewed'>, change: Change): void {
  const mayConvert = plan.status === 'active' && change.from.name === 'ds1-tvp' && change.to.name === 'ds1-ettvp';
  if (!mayConvert) renewAfresh(account, plan, event, change);
  else if (addYears(conversionStart(account, plan), event.termYears) > plan.termEnd)
    increaseTerm(account, plan, event, change);
  else renewAfresh(account, plan, event, change, [account.reading('tisc-run')]);
}

/**
 * 5.6.14(L): if the customer does not answer within 60 days, the same term renews. [renewal-start] It counts from the
 * expiry date. [renewal-after-grace] It counts from today, when grace ends.
 */
export function renewAutomatically(
  account: Account,
  plan: Ds1VolumePlan,
  variant: Variant,
  readings: Reading[] = [],
): void {
  const reading = account.reading('renewal-start');
  // A rate increase during grace belongs to the new term, so only the earlier ones are forgotten.
  plan.ratesRaisedOn = plan.ratesRaisedOn.filter((date) => date >= plan.termEnd);
  startAfresh(account, plan, reading === 'renewal-start' ? plan.termEnd : account.today, plan.termYears);
  plan.floor = variant.floorOf(plan.commitment);
  postPlanChange(account, plan, 'renewed-automatically', '5.6.14(L)', [reading, ...readings]);
}

export const graceOf = (variant: Variant): Grace<Ds1VolumePlan> => ({
  clause: '5.6.14(L)',
  options: () => ['plan.renewed', 'plan.cancelled'],
  otherwise: 'it renews for the same term and commitment',
  limit: { endsOn: sixtyDaysAfterExpiry, runOut: (account, plan) => renewAutomatically(account, plan, variant) },
});
