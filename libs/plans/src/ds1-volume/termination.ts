import { addYears, billingDays, earlierOf } from '#calendar';
import { aboutPlan, counted, forUnits, type Account, type Charge } from '#engine';
import type { Publication } from '#rates';
import { shareOfRemainder, waivedLiability } from '../common/liability.js';
import { companyRaisedRate } from '../common/rate-increase.js';
import { daysLeftInTerm, endPlan } from '../common/term.js';
import { lowestRate, type Ds1VolumePlan, type Variant } from './plan.js';

/** 5.6.14(C), (P): any increase frees the customer, unless the FCC caused it. */
export function noteRateIncrease(account: Account, plan: Ds1VolumePlan, publication: Publication): void {
  if (companyRaisedRate(account, plan, publication, 0)) plan.rateRaisedOn = account.today;
}

/** 5.6.14(O). [committed-base] Missing SALs are priced too, so that disconnecting first does not erase the liability. */
function liability(account: Account, plan: Ds1VolumePlan, variant: Variant): Charge {
  const mrc = account.mrcOf(plan);
  const salsShort = Math.max(0, plan.commitment - account.unitsOn(plan) - plan.upgraded.sals);
  const lowest = forUnits(lowestRate(account, plan), salsShort);
  const base =
    salsShort === 0 ? mrc.formula : `(${mrc.formula} + ${lowest.formula} x ${counted(salsShort, 'SAL')} short)`;

  const percents = variant.terminationPercents(plan.termYears);
  const firstYearEnd =
    plan.firstYearFrom === null ? account.today : earlierOf(addYears(plan.firstYearFrom, 1), plan.termEnd);
  const firstYearDays = billingDays(account.today, firstYearEnd);
  const portions = [
    { percent: percents.firstYear, days: firstYearDays },
    { percent: percents.later, days: daysLeftInTerm(account, plan) - firstYearDays },
  ];
  const { amount, formula } = shareOfRemainder(mrc.total.plus(lowest.total.times(salsShort)), portions);
  return {
    kind: 'termination-liability',
    clause: '5.6.14(O)',
    price: { lines: salsShort === 0 ? mrc.lines : [...mrc.lines, ...lowest.lines], missing: mrc.missing },
    amount,
    working: `${base} x ${formula}`,
    details: { salsShort, portions },
    readings: salsShort === 0 ? ['thirty-day-month'] : ['thirty-day-month', 'committed-base'],
  };
}

export function chargeTermination(account: Account, plan: Ds1VolumePlan, variant: Variant): void {
  const { rateRaisedOn } = plan;
  const charge =
    rateRaisedOn === null
      ? liability(account, plan, variant)
      : waivedLiability('rate-increase', '5.6.14(P)', { rateRaisedOn });
  account.journal.charge(aboutPlan(plan), charge);
}

export function cancel(account: Account, plan: Ds1VolumePlan, variant: Variant): void {
  if (plan.status === 'active') chargeTermination(account, plan, variant);
  endPlan(account, plan, 'cancelled', plan.status === 'active' ? '5.6.14(O)' : '5.6.14(L)');
}
