import type { Verdict } from '#contract';
import { aboutPlan, counted, type Account, type Charge, type Price, type Standing } from '#engine';
import { Fraction, percent, wholePercentOf } from '#money';
import { openWindow, postAnnualReview } from '../common/review.js';
import { postPlanChange } from '../common/term.js';
import {
  datedCounts,
  MONTHS_REVIEWED,
  monthsSinceReview,
  predominantType,
  rateOf,
  totalSalMonths,
} from './monthly-counts.js';
import type { Ds3Plan } from './plan.js';

// 5.6.19(E)(2), (4), (5)
const MINIMUM_PERCENT = 97;
const CEILING_PERCENT = 130;
const COMMITTED_SHARE_OF_EXCESS = percent(50);
// 5.6.19(F)(iii)
const PENALTY_MONTHS = 12;

/** The quantities that a review works with, all in SALs. */
interface Year {
  /** The sum of the twelve monthly counts. */
  readonly salMonths: number;
  readonly average: Fraction;
  readonly minimum: number;
  readonly ceiling: Fraction;
  /** How far the average is below the minimum. It is zero or less if the minimum is met. */
  readonly shortfall: Fraction;
}

function yearOf({ commitment, upgradeCredit }: Ds3Plan, salMonths: number): Year {
  // (E)(1): the average is the sum of the monthly counts divided by twelve. It is never rounded.
  const average = Fraction.of(salMonths).dividedBy(MONTHS_REVIEWED);
  // (E)(2): the minimum is the commitment less the 3% allowance, to the nearest SAL.
  const minimum = wholePercentOf(commitment, MINIMUM_PERCENT);
  // (E)(4): the average may exceed the commitment up to this ceiling, and nothing changes. It is never rounded.
  const ceiling = percent(CEILING_PERCENT).times(commitment);
  // (F)(ii): the shortfall is the minimum less the average. Under (J)(4), upgraded SALs count as still in service.
  const shortfall = Fraction.of(minimum).minus(average).minus(upgradeCredit);
  return { salMonths, average, minimum, ceiling, shortfall };
}

/** 5.6.19(E)(3) to (5): an average below the minimum is a shortfall, and one above the ceiling is over. */
function verdictFor({ average, ceiling, shortfall }: Year): Verdict {
  if (shortfall.isAbove(0)) return 'shortfall';
  return average.isAbove(ceiling) ? 'over' : 'met';
}

/** 5.6.19(E)(5): the commitment rises by 50% of the average's excess over it. [ratchet-up] The result is rounded up. */
function ratcheted({ commitment }: Ds3Plan, { average }: Year): number {
  const excess = average.minus(commitment);
  return Fraction.of(commitment).plus(COMMITTED_SHARE_OF_EXCESS.times(excess)).roundedUp();
}

/** Entries give the shortfall as a sum over the twelve counts, because that is a whole number. */
const salMonthsShort = ({ shortfall }: Year): number => shortfall.times(MONTHS_REVIEWED).toNumber();

const describeAverage = ({ salMonths }: Year): string =>
  salMonths % MONTHS_REVIEWED === 0 ? `${salMonths / MONTHS_REVIEWED}` : `${salMonths}/${MONTHS_REVIEWED}`;

function stepsOf({ commitment, upgradeCredit }: Ds3Plan, year: Year): string[] {
  const credit = `Qualified upgrades this term add ${counted(upgradeCredit, 'SAL')}, towards the minimum only.`;
  return [
    `The ${MONTHS_REVIEWED} monthly counts add up to ${year.salMonths}, so their average is ${describeAverage(year)}.`,
    `The minimum is ${MINIMUM_PERCENT}% of the commitment of ${commitment}, to the nearest SAL: ${year.minimum}.`,
    ...(upgradeCredit > 0 ? [credit] : []),
  ];
}

function describeOutcome(plan: Ds3Plan, year: Year): string[] {
  const ceiling = `The ceiling is ${CEILING_PERCENT}% of the commitment, not rounded: ${year.ceiling.toNumber()}.`;
  const rise = `Half of the average's excess over ${plan.commitment}, rounded up, raises the commitment to ${ratcheted(plan, year)}.`;
  return verdictFor(year) === 'over' ? [ceiling, rise] : [ceiling];
}

/** 5.6.19(F): the penalty is (i) the predominant type's rate x (ii) the shortfall x (iii) 12 months. */
function shortfallPenalty(plan: Ds3Plan, year: Year, rate: Price): Charge {
  const upgraded = plan.upgradeCredit > 0 ? ` - ${plan.upgradeCredit} upgraded` : '';
  return {
    kind: 'shortfall-penalty',
    clause: '5.6.19(F)',
    price: rate,
    amount: Fraction.of(rate.total).times(year.shortfall).times(PENALTY_MONTHS).toMoney(),
    working: `${rate.formula} x (${year.minimum} - ${describeAverage(year)} in service${upgraded}) x ${PENALTY_MONTHS} months`,
    steps: [...stepsOf(plan, year), `${rate.formula} is the monthly rate of the year's predominant type of SAL.`],
    details: { salMonthsShort: salMonthsShort(year) },
    readings: ['monthly-count', 'whole-quantities'],
  };
}

const standingIn = ({ average, minimum, ceiling }: Year): Standing => ({
  counted: average.toNumber(),
  minimum,
  ceiling: Math.floor(ceiling.toNumber()),
  exactCeiling: ceiling.toNumber(),
});

/** Returns the average that the next review will find if the SALs in service stay as they are today. */
export function standing(account: Account, plan: Ds3Plan): Standing {
  const countsLeft = MONTHS_REVIEWED - monthsSinceReview(plan);
  return { ...standingIn(yearOf(plan, totalSalMonths(plan) + account.unitsOn(plan) * countsLeft)), countsLeft };
}

/** 5.6.19(E): a shortfall is charged and leaves the commitment as it is. An average over the ceiling raises it. */
export function review(account: Account, plan: Ds3Plan): void {
  const year = yearOf(plan, totalSalMonths(plan));
  const verdict = verdictFor(year);
  const figures = { salMonths: year.salMonths, ...standingIn(year) };
  const { upgradeCredit, commitment } = plan;
  plan.predominantType = predominantType(account, plan);
  postAnnualReview(account, plan, {
    clause: '5.6.19(E)',
    verdict,
    standing: figures,
    figures: { upgradeCredit, countsShort: Math.max(0, salMonthsShort(year)), counts: datedCounts(plan) },
    working:
      `${verdict}: an average of ${describeAverage(year)} counted${upgradeCredit > 0 ? `, and ${upgradeCredit} upgraded` : ''}; ` +
      `a commitment of ${commitment} calls for ${year.minimum} (${MINIMUM_PERCENT}%) to ${year.ceiling.toNumber()} (${CEILING_PERCENT}%)`,
    steps: [...stepsOf(plan, year), ...describeOutcome(plan, year)],
    readings: ['monthly-count', 'whole-quantities'],
  });
  if (verdict === 'shortfall') {
    account.journal.charge(aboutPlan(plan), shortfallPenalty(plan, year, rateOf(account, plan, plan.predominantType)));
  }
  if (verdict === 'over') {
    plan.commitment = ratcheted(plan, year);
    postPlanChange(account, plan, 'growth', '5.6.19(E)(5)', ['ratchet-up']);
  }
  plan.counts.salMonths = {};
  plan.counts.totals = [];
  openWindow(account, plan, verdict, figures.counted);
}
