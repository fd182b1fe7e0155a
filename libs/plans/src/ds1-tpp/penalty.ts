import { addYears, billingDays, DAYS_PER_MONTH, type PlainDate } from '#calendar';
import type { Reading } from '#contract';
import {
  aboutPlan,
  counted,
  forUnits,
  lowestUnitOf,
  sumOfPrices,
  type Account,
  type Charge,
  type Price,
} from '#engine';
import { shareOfRemainder } from '../common/liability.js';
import { oneTerminationIn } from './membership.js';
import { rateBasis, type Tpp } from './plan.js';

const PENALTY_DAYS = 4 * DAYS_PER_MONTH;
const REMAINDER_PERCENT = 10;

/** The lowest rate among the plan's terminations; with none, among its states. */
function lowestRate(account: Account, plan: Tpp): Price {
  if (account.circuitsOn(plan).size > 0) return lowestUnitOf(account.mrcOf(plan));
  return lowestUnitOf(sumOfPrices([[account.price(rateBasis(plan), oneTerminationIn(plan.states)), 1]]));
}

interface Penalty {
  readonly kind: Charge['kind'];
  readonly terminations: number;
  readonly monthsLeftFrom: PlainDate;
  readonly isFirstYear: boolean;
  readonly readings: Reading[];
}

/** 7.2.1(G)(8): for each termination, four months (in full in the first year, at 10% later) and 10% of the months left. */
function charge(
  account: Account,
  plan: Tpp,
  { kind, terminations, monthsLeftFrom, isFirstYear, readings }: Penalty,
): void {
  const rate = lowestRate(account, plan);
  const portions = [
    { percent: isFirstYear ? 100 : REMAINDER_PERCENT, days: PENALTY_DAYS },
    { percent: REMAINDER_PERCENT, days: billingDays(monthsLeftFrom, plan.termEnd) },
  ];
  const { amount, formula } = shareOfRemainder(rate.total.times(terminations), portions);
  account.journal.charge(aboutPlan(plan), {
    kind,
    clause: isFirstYear ? '7.2.1(G)(8)(a)' : '7.2.1(G)(8)(b)',
    price: forUnits(rate, terminations),
    amount,
    working: `${rate.formula} x ${counted(terminations, 'termination')} x ${formula}`,
    details: { units: terminations, portions },
    readings: ['tpp-remaining', ...readings],
  });
}

/** The first anniversary, and its window, belong to the first year. */
export function chargeAtReview(
  account: Account,
  plan: Tpp,
  anniversary: PlainDate,
  penalty: Pick<Penalty, 'kind' | 'terminations' | 'readings'>,
): void {
  const isFirstYear = plan.hasFirstYear && anniversary === addYears(plan.termStart, 1);
  charge(account, plan, { ...penalty, monthsLeftFrom: anniversary, isFirstYear });
}

/** [tpp-termination] (G)(10) names a liability but gives no formula, so it is priced as a decrease of the whole commitment. */
export function chargeTermination(account: Account, plan: Tpp): void {
  charge(account, plan, {
    kind: 'termination-liability',
    terminations: plan.commitment,
    monthsLeftFrom: account.today,
    isFirstYear: plan.hasFirstYear && account.today < addYears(plan.termStart, 1),
    readings: ['tpp-termination', 'thirty-day-month'],
  });
}
