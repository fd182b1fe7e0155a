import type { EventOf } from '#contract';
import type { Account } from '#engine';
import { checkCommitment } from '../common/commitment.js';
import { firstReview } from '../common/review.js';
import { checkReceipt, firstTerm, isTakeover, openPlan } from '../common/term.js';
import type { Ds1VolumePlan, Variant } from './plan.js';

/** 5.6.14(D), (F). */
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
    rateRaisedOn: null,
  };
  openPlan(account, plan, '5.6.14(F)');
}
