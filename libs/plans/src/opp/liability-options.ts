import { addYears, billingDays, DAYS_PER_MONTH, describeMonths, laterOf, monthsBegun } from '#calendar';
import type { Reading } from '#contract';
import { runningMinimumPeriod, type Account, type Charge, type Circuit, type Price, type Shape } from '#engine';
import { dollars, toAmount, ZERO, type Money } from '#money';
import { shareOfRemainder } from '../common/liability.js';
import { isDs3 } from '../month-to-month/minimum-period.js';
import { ACCESS_SERVICE } from '../month-to-month/rates.js';
import { termRates, termsFor, type Opp } from './plan.js';

/** Units that leave an OPP before its term ends. */
export interface Leaver {
  readonly circuit: Circuit;
  /** What it is priced as: its own units, or the DS3 whose turn it is. */
  readonly shape: Shape;
  /** Whether a minimum period charge is made at the same time, if one is running. */
  readonly paysMinimumPeriod: boolean;
  readonly readings: readonly Reading[];
}

interface Option {
  readonly option: 1 | 2;
  readonly amount: Money;
  readonly formula: string;
  readonly figures: object;
  readonly reading: Reading;
}

/** 2.11.1.1(B)(1): a share of the months left. [fraction-prorated] Part of a month is prorated. */
function shareOfMonthsLeft(account: Account, plan: Opp, { circuit, paysMinimumPeriod }: Leaver, mrc: Price): Option {
  const ds3Percent = plan.termYears === 5 ? 60 : 75;
  const percent = isDs3(circuit.shape.service) ? ds3Percent : 50;
  const paidUntil = paysMinimumPeriod ? circuit.minimumPeriod?.endsOn : undefined;
  const days = billingDays(laterOf(account.today, paidUntil ?? account.today), plan.termEnd);
  const { amount, formula } = shareOfRemainder(mrc.total, [{ percent, days }]);
  return {
    option: 1,
    amount,
    formula: `${mrc.formula} x ${formula}`,
    figures: { percent, days },
    reading: 'fraction-prorated',
  };
}

/** 2.11.1.1(B)(2): the discount had so far, against the longest term that the time run would have completed. */
function discountTaken(account: Account, plan: Opp, { circuit, shape }: Leaver, mrc: Price): Option | undefined {
  const isCompleted = (years: number): boolean =>
    years < plan.termYears && addYears(plan.termStart, years) <= account.today;
  const termYears =
    runningMinimumPeriod(account, circuit) === undefined ? termsFor(shape.service).findLast(isCompleted) : undefined;
  // [option-2-rates] Today's rates, with no protection.
  const comparison = account.price(termYears === undefined ? ACCESS_SERVICE : termRates(termYears), shape);
  if (comparison.missing.length > 0) return undefined;
  const months = monthsBegun(plan.termStart, account.today);
  const discount = comparison.total.minus(mrc.total);
  const difference = discount.isNegative()
    ? `${dollars(ZERO)} of discount`
    : `(${comparison.formula} - ${mrc.formula})`;
  return {
    option: 2,
    amount: discount.isNegative() ? ZERO : discount.times(months),
    formula: `${difference} x ${describeMonths(months * DAYS_PER_MONTH)}`,
    figures: { months, termYears: termYears ?? null, lines: comparison.lines },
    reading: 'option-2-rates',
  };
}

/** 2.11.1.1(B): the lower of the two options; on a tie, the first. Both are shown. */
export function lowerOption(account: Account, plan: Opp, leaver: Leaver): Charge {
  const mrc = account.price(account.basisOf(leaver.circuit), leaver.shape);
  const first = shareOfMonthsLeft(account, plan, leaver, mrc);
  const second = discountTaken(account, plan, leaver, mrc);
  const [chosen, other] = second?.amount.lt(first.amount) === true ? [second, first] : [first, second];
  const shown = (option?: Option): object | null =>
    option === undefined ? null : { amount: toAmount(option.amount), ...option.figures };
  const alternative =
    other === undefined
      ? 'option 2 has no rate to compare with'
      : `option ${other.option} would be ${other.formula} = $${toAmount(other.amount)}`;
  return {
    kind: 'termination-liability',
    clause: `2.11.1.1(B)(${chosen.option})`,
    price: mrc,
    amount: chosen.amount,
    working: `option ${chosen.option}: ${chosen.formula}; ${alternative}`,
    details: { option: chosen.option, option1: shown(first), option2: shown(second) },
    readings: [chosen.reading, ...leaver.readings],
  };
}
