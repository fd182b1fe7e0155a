import { addMonths, nextAnniversary, wholeMonthsBetween } from '#calendar';
import type { Reading } from '#contract';
import { deny, type Account } from '#engine';
import { sixtyDaysAfterExpiry, type Grace } from '../common/grace.js';
import { postPlanChange } from '../common/term.js';
import type { Ds1VolumePlan } from '../ds1-volume/plan.js';
import { graceOf, renewAutomatically } from '../ds1-volume/terms.js';
import { ETTVP, ninetyPercentOf } from './variant.js';

const EXTENSION_MONTHS = 24;

const canExtend = (plan: Ds1VolumePlan): boolean => plan.termYears === 10;

/** 5.6.14(M): an expired 10-year term, or an earlier extension of one, runs on for two more years. */
export function extend(account: Account, plan: Ds1VolumePlan, readings: Reading[] = []): void {
  if (!canExtend(plan) || plan.status !== 'grace') {
    deny('extension-not-available', 'Only a 10-year ETTVP can be extended, from its expiry to the end of its grace');
  }
  plan.status = 'active';
  plan.termEnd = addMonths(plan.termStart, wholeMonthsBetween(plan.termStart, plan.termEnd) + EXTENSION_MONTHS);
  plan.nextReviewOn = nextAnniversary(plan.termStart, account.today);
  plan.commitment = Math.max(plan.commitment, ninetyPercentOf(account.unitsOn(plan)));
  plan.floor = plan.commitment;
  plan.firstYearFrom = null;
  postPlanChange(account, plan, 'extended', '5.6.14(M)', ['whole-quantities', ...readings]);
}

/**
 * 5.6.14(L): silence after an extension begins a new period of the term then in effect. [renew-ten-years] That term is
 * the plan's 10 years. [renew-extension] It is the extension's two years.
 */
function runOutAfterExtension(account: Account, plan: Ds1VolumePlan): void {
  const reading = account.reading('renew-ten-years');
  if (reading === 'renew-ten-years') renewAutomatically(account, plan, ETTVP, [reading]);
  else extend(account, plan, [reading]);
}

const AFTER_EIGHT_YEARS = graceOf(ETTVP);
const AFTER_TEN_YEARS: Grace<Ds1VolumePlan> = {
  ...AFTER_EIGHT_YEARS,
  options: (plan) => [...AFTER_EIGHT_YEARS.options(plan), 'plan.extended'],
};
const AFTER_EXTENSION: Grace<Ds1VolumePlan> = {
  ...AFTER_TEN_YEARS,
  otherwise: 'it renews for 10 years, or is extended again if the carrier has chosen renew-extension',
  limit: { endsOn: sixtyDaysAfterExpiry, runOut: runOutAfterExtension },
};

/** The grace that follows the plan's running term or extension. */
export function graceAfter(plan: Ds1VolumePlan): Grace<Ds1VolumePlan> {
  if (plan.firstYearFrom === null) return AFTER_EXTENSION;
  return canExtend(plan) ? AFTER_TEN_YEARS : AFTER_EIGHT_YEARS;
}
