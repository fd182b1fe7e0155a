import type { PlanRules } from '#engine';
import { expiryOrGraceEnd, type Grace } from '../common/grace.js';
import { annualReview } from '../common/review.js';
import { ds1VolumeRules } from '../ds1-volume/index.js';
import { graceOf } from '../ds1-volume/new-term.js';
import type { Ds1VolumePlan } from '../ds1-volume/plan.js';
import { changeCommitment, review, standing } from './annual-review.js';
import { canExtend, extend } from './extension.js';
import { startMinimumPeriod } from './minimum-period.js';
import { ETTVP } from './variant.js';

const RENEWAL = graceOf(ETTVP);
const GRACE: Grace<Ds1VolumePlan> = {
  ...RENEWAL,
  options: (plan) => (canExtend(plan) ? [...RENEWAL.options(plan), 'plan.extended'] : RENEWAL.options(plan)),
};

/** The Eight- and Ten-Year DS1 Term Volume Plan, 5.6.14. */
export const ds1Ettvp: PlanRules<Ds1VolumePlan> = {
  ...ds1VolumeRules(ETTVP),
  standing,
  changeCommitment,
  extend,
  joined: startMinimumPeriod,
  appointments: (plan) => [annualReview(plan, (account) => review(account, plan)), expiryOrGraceEnd(plan, GRACE)],
};
