import type { Verdict } from '#contract';
import { aboutPlan, type Account, type Charge, type Price, type Standing } from '#engine';
import { wholePercentOf } from '#money';
import { openWindow, postAnnualReview } from '../common/review.js';
import { postPlanChange } from '../common/term.js';
import { MONTHS_REVIEWED, monthsSinceReview, predominantType, rateOf, totalSalMonths } from './monthly-counts.js';
import type { Ds3Plan } from './plan.js';

// 5.6.19(E)(2), (E)(4)
const MINIMUM_PERCENT = 97;
const CEILING_PERCENT = 130;

/** The average is never rounded, so it is compared as the sum of its twelve counts: SAL-months. */
interface Year extends Standing {
  readonly salMonths: number;
  readonly ceiling: number;
}

const yearOf = (plan: Ds3Plan, salMonths: number): Year => ({
  salMonths,
  counted: salMonths / MONTHS_REVIEWED,
  minimum: wholePercentOf(plan.commitment, MINIMUM_PERCENT),
  ceiling: wholePercentOf(plan.commitment, CEILING_PERCENT),
});

/** The average that the next review will find if nothing changes. */
export function standing(account: Account, plan: Ds3Plan): Standing {
  const monthsToCome = MONTHS_REVIEWED - monthsSinceReview(plan);
  const { counted, minimum, ceiling } = yearOf(plan, totalSalMonths(plan) + account.unitsOn(plan) * monthsToCome);
  return { counted, minimum, ceiling, countsLeft: monthsToCome };
}

/** 5.6.19(E)(3), (J)(4): upgraded SALs count toward the minimum as if still in service. */
const salMonthsShort = (plan: Ds3Plan, year: Year): number =>
  (year.minimum - plan.upgradeCredit) * MONTHS_REVIEWED - year.salMonths;

function verdictFor(plan: Ds3Plan, year: Year): Verdict {
  if (salMonthsShort(plan, year) > 0) return 'shortfall';
  return year.salMonths > year.ceiling * MONTHS_REVIEWED ? 'over' : 'met';
}

const describeAverage = ({ salMonths, counted }: Year): string =>
  Number.isInteger(counted) ? `${counted}` : `${salMonths}/${MONTHS_REVIEWED}`;

/** 5.6.19(F): the predominant rate x the average shortfall x 12 months. */
function shortfallPenalty(plan: Ds3Plan, year: Year, rate: Price): Charge {
  const upgraded = plan.upgradeCredit > 0 ? ` - ${plan.upgradeCredit} upgraded` : '';
  return {
    kind: 'shortfall-penalty',
    clause: '5.6.19(F)',
    price: rate,
    amount: rate.total.times(salMonthsShort(plan, year)),
    working: `${rate.formula} x (${year.minimum} - ${describeAverage(year)} in service${upgraded}) x ${MONTHS_REVIEWED} months`,
    details: { salMonthsShort: salMonthsShort(plan, year) },
    readings: ['monthly-count', 'whole-quantities'],
  };
}

/** 5.6.19(E)(5). [ratchet-up] The commitment rises by half of the excess over it, rounded up. */
function ratchetUp(account: Account, plan: Ds3Plan, { salMonths }: Year): void {
  plan.commitment += Math.ceil((salMonths - plan.commitment * MONTHS_REVIEWED) / (2 * MONTHS_REVIEWED));
  postPlanChange(account, plan, 'growth', '5.6.19(E)(5)', ['ratchet-up']);
}

/** 5.6.19(E). A shortfall leaves the commitment as it is. */
export function review(account: Account, plan: Ds3Plan): void {
  const year = yearOf(plan, totalSalMonths(plan));
  const verdict = verdictFor(plan, year);
  const { upgradeCredit, commitment } = plan;
  plan.predominantType = predominantType(account, plan);
  postAnnualReview(account, plan, {
    clause: '5.6.19(E)',
    verdict,
    standing: year,
    figures: { upgradeCredit, countsShort: Math.max(0, salMonthsShort(plan, year)) },
    working:
      `${verdict}: an average of ${describeAverage(year)} counted, and ${upgradeCredit} upgraded; ` +
      `a commitment of ${commitment} calls for ${year.minimum} to ${year.ceiling}`,
    readings: ['monthly-count', 'whole-quantities'],
  });
  if (verdict === 'shortfall') {
    account.journal.charge(aboutPlan(plan), shortfallPenalty(plan, year, rateOf(account, plan, plan.predominantType)));
  }
  if (verdict === 'over') ratchetUp(account, plan, year);
  plan.counts.salMonths = {};
  openWindow(account, plan, verdict, year.counted);
}
