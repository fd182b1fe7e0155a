import type { PlanRules } from '#engine';
import { expiryOrGraceEnd } from '../common/grace.js';
import { checkPriceable } from '../common/membership.js';
import { annualReview, windowEnd } from '../common/review.js';
import { review, standing } from './annual-review.js';
import { changeCommitment } from './commitment.js';
import { checkJoin, checkMoveOff, claims, joined, minimumPeriod } from './membership.js';
import { monthlyCount } from './monthly-counts.js';
import { rateBasis, type Ds3Plan } from './plan.js';
import { cancel, noteRateIncrease, terminationCharge, waiverEarned } from './termination.js';
import { enroll, GRACE, renew } from './terms.js';
import { reviewUpgrade } from './upgrade.js';

/** The DS3 Term Volume Plan, 5.6.19. */
export const ds3Tvp: PlanRules<Ds3Plan> = {
  name: 'ds3-tvp',
  clause: '5.6.19',
  rateBasis,
  standing,
  enroll,
  renew,
  cancel,
  owedOnCancelling: (account, plan, { noticeOn }) => [{ charge: terminationCharge(account, plan, noticeOn), times: 1 }],
  changeCommitment,
  ratesPublished: noteRateIncrease,
  waiverEarned,
  claims,
  checkJoin,
  checkChange: checkPriceable,
  checkMoveOff,
  joined,
  minimumPeriod,
  reviewUpgrade,
  // The order matters: on an anniversary, the twelfth count must be taken before the review that uses it.
  appointments: (plan) => [
    monthlyCount(plan),
    annualReview(plan, (account) => review(account, plan)),
    windowEnd(plan),
    expiryOrGraceEnd(plan, GRACE),
  ],
};
