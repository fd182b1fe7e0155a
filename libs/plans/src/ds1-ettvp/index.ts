import type { PlanRules } from '#engine';
import { expiryOrGraceEnd } from '../common/grace.js';
import { annualReview } from '../common/review.js';
import { ds1VolumeRules } from '../ds1-volume/index.js';
import type { Ds1VolumePlan } from '../ds1-volume/plan.js';
import { changeCommitment, review, standing } from './annual-review.js';
import { extend, graceAfter } from './extension.js';
import { minimumPeriod } from './minimum-period.js';
import { ETTVP } from './variant.js';

/** The Eight- and Ten-Year DS1 Term Volume Plan, 5.6.14. */
export const ds1Ettvp: PlanRules<Ds1VolumePlan> = {
  ...ds1VolumeRules(ETTVP),
  standing,
  changeCommitment,
  extend,
  minimumPeriod,
  appointments: (plan) => [
    annualReview(plan, (account) => review(account, plan)),
    expiryOrGraceEnd(plan, graceAfter(plan)),
  ],
};
