import { addYears, billingDays, DAYS_PER_MONTH, describeSpan, type PlainDate } from '#calendar';
import type { Reading } from '#contract';
import { aboutPlan, counted, forUnits, lowestUnitOf, sumOfPrices } from '#engine';
import type { Account, Charge, Price } from '#engine';
import { shareOfRemainder, waivedLiability } from '../common/liability.js';
import { oneTerminationIn } from './membership.js';
import { rateBasis, type Tpp } from './plan.js';

// 7.2.1(G)(8)(a), (b)
const PENALTY_MONTHS = 4;
const FIRST_YEAR_PERCENT = 100;
const LATER_YEARS_PERCENT = 10;
const REMAINDER_PERCENT = 10;

/** The lowest rate among the plan's terminations. A plan with no terminations uses the lowest rate among its states. */
function lowestRate(account: Account, plan: Tpp): Price {
  if (account.circuitsOn(plan).size > 0) return lowestUnitOf(account.mrcOf(plan));
  return lowestUnitOf(sumOfPrices([[account.price(rateBasis(plan), oneTerminationIn(plan.states)), 1]]));
}

interface Penalty {
  readonly kind: Charge['kind'];
  readonly terminations: number;
  /** Where the number of terminations comes from, in words. */
  readonly origin: string;
  readonly monthsLeftFrom: PlainDate;
  readonly isFirstYear: boolean;
  readonly readings: Reading[];
}

/**
 * 7.2.1(G)(8): each termination owes its MRC for 4 months, plus 10% of its MRC for the months left in the term. The 4
 * months are charged in full in the first year (a), and at 10% in later years (b).
 */
function priced(account: Account, plan: Tpp, penalty: Penalty): Charge {
  const { kind, terminations, origin, monthsLeftFrom, isFirstYear, readings } = penalty;
  const rate = lowestRate(account, plan);
  const percent = isFirstYear ? FIRST_YEAR_PERCENT : LATER_YEARS_PERCENT;
  const portions = [
    { percent, days: PENALTY_MONTHS * DAYS_PER_MONTH },
    { percent: REMAINDER_PERCENT, days: billingDays(monthsLeftFrom, plan.termEnd) },
  ];
  const { amount, formula } = shareOfRemainder(rate.total.times(terminations), portions);
  const timeLeft = describeSpan(monthsLeftFrom, plan.termEnd);
  const year = isFirstYear
    ? 'In the first year'
    : plan.hasFirstYear
      ? 'After the first year'
      : 'In a term that continues an expired one';
  return {
    kind,
    clause: isFirstYear ? '7.2.1(G)(8)(a)' : '7.2.1(G)(8)(b)',
    price: forUnits(rate, terminations),
    amount,
    working:
      `${rate.formula} x ${counted(terminations, 'termination')} x ` +
      `${formula}${monthsLeftFrom < plan.termEnd ? `; the term had ${timeLeft}` : ''}`,
    steps: [
      `The charge is for ${counted(terminations, 'termination')}: ${origin}.`,
      `${rate.formula} is the lowest monthly rate among the plan's ` +
        `${account.circuitsOn(plan).size > 0 ? 'terminations' : 'states'}.`,
      `${year}, ${PENALTY_MONTHS} months are charged at ${percent}%.`,
      `The rest of the term from ${monthsLeftFrom} is charged at ${REMAINDER_PERCENT}%: ${timeLeft}.`,
    ],
    details: { units: terminations, portions },
    readings: ['tpp-remaining', ...readings],
  };
}

/**
 * Charges a shortfall or a decrease. The first anniversary's review, and its window, count as part of the first year.
 */
export function chargeAtReview(
  account: Account,
  plan: Tpp,
  anniversary: PlainDate,
  penalty: Pick<Penalty, 'kind' | 'terminations' | 'origin' | 'readings'>,
): void {
  const isFirstYear = plan.hasFirstYear && anniversary === addYears(plan.termStart, 1);
  account.journal.charge(
    aboutPlan(plan),
    priced(account, plan, { ...penalty, monthsLeftFrom: anniversary, isFirstYear }),
  );
}

/**
 * [tpp-termination] (G)(10) names a liability but gives no formula, so termination is priced as a decrease of the whole
 * commitment. [tpp-no-termination] With no formula filed, nothing is charged.
 */
export function terminationCharge(account: Account, plan: Tpp): Charge {
  const reading = account.reading('tpp-termination');
  const liability = priced(account, plan, {
    kind: 'termination-liability',
    terminations: plan.commitment,
    origin: 'the whole commitment',
    monthsLeftFrom: account.today,
    isFirstYear: plan.hasFirstYear && account.today < addYears(plan.termStart, 1),
    readings: [reading, 'thirty-day-month'],
  });
  return reading === 'tpp-termination'
    ? liability
    : { ...waivedLiability('no-filed-formula', '7.2.1(G)(10)', {}, liability), readings: [reading] };
}
