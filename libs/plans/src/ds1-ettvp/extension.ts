import { addMonths, nextAnniversary, wholeMonthsBetween } from '#calendar';
import { deny, type Account } from '#engine';
import { postPlanChange } from '../common/term.js';
import type { Ds1VolumePlan } from '../ds1-volume/plan.js';
import { ninetyPercentOf } from './variant.js';

const EXTENSION_MONTHS = 24;

export const canExtend = (plan: Ds1VolumePlan): boolean => plan.termYears === 10;

/** 5.6.14(M): an expired 10-year term, or an earlier extension of one, runs on for two more years. */
export function extend(account: Account, plan: Ds1VolumePlan): void {
  if (!canExtend(plan) || plan.status !== 'grace') {
    deny('extension-not-available', 'Only a 10-year ETTVP can be extended, from its expiry to the end of its grace');
  }
  plan.status = 'active';
  plan.termEnd = addMonths(plan.termStart, wholeMonthsBetween(plan.termStart, plan.termEnd) + EXTENSION_MONTHS);
  plan.nextReviewOn = nextAnniversary(plan.termStart, account.today);
  plan.commitment = Math.max(plan.commitment, ninetyPercentOf(account.unitsOn(plan)));
  plan.floor = plan.commitment;
  plan.firstYearFrom = null;
  postPlanChange(account, plan, 'extended', '5.6.14(M)', ['whole-quantities']);
}
