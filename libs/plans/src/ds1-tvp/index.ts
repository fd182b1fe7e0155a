import type { PlanRules } from '#engine';
import { expiryOrGraceEnd } from '../common/grace.js';
import { annualReview, noteMoveInWindow, receiveNotice, windowEnd } from '../common/review.js';
import { ds1VolumeRules } from '../ds1-volume/index.js';
import type { Ds1VolumePlan } from '../ds1-volume/plan.js';
import { graceOf } from '../ds1-volume/terms.js';
import { followSilence, changeCommitment, review, standing } from './annual-review.js';
import { TVP } from './variant.js';

const GRACE = graceOf(TVP);

/** The One- to Five-Year DS1 Term Volume Plan, 5.6.14. */
export const ds1Tvp: PlanRules<Ds1VolumePlan> = {
  ...ds1VolumeRules(TVP),
  standing,
  changeCommitment,
  receiveNotice,
  departing: (_account, plan, departure) => noteMoveInWindow(plan, departure),
  appointments: (plan) => [
    annualReview(plan, (account) => review(account, plan)),
    windowEnd(plan, (account, window) => followSilence(account, plan, window)),
    expiryOrGraceEnd(plan, GRACE),
  ],
};
