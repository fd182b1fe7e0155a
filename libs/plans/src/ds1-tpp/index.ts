import type { PlanRules } from '#engine';
import { expiryOrGraceEnd } from '../common/grace.js';
import { annualReview, receiveNotice, windowEnd } from '../common/review.js';
import { changeCommitment, followCount, review, standing } from './annual-review.js';
import { checkInStates, checkJoin, departing } from './membership.js';
import { terminationCharge } from './penalty.js';
import { rateBasis, type Tpp } from './plan.js';
import { cancel, enroll, GRACE, renew } from './terms.js';
import { reviewUpgrade } from './upgrade.js';

/** The DS1 Term Payment Plan, 7.2.1(G). */
export const ds1Tpp: PlanRules<Tpp> = {
  name: 'ds1-tpp',
  clause: '7.2.1(G)',
  leavesFirst: ['circuit.upgraded'],
  rateBasis,
  standing,
  enroll,
  renew,
  cancel,
  owedOnCancelling: (account, plan) => [{ charge: terminationCharge(account, plan), times: 1 }],
  changeCommitment,
  receiveNotice,
  checkJoin,
  checkChange: (_account, plan, shape) => checkInStates(plan.states, shape),
  departing,
  reviewUpgrade,
  appointments: (plan) => [
    annualReview(plan, (account) => review(account, plan)),
    windowEnd(plan, (account, window) => followCount(account, plan, window)),
    expiryOrGraceEnd(plan, GRACE),
  ],
};
