import { addYears, billingDays, DAYS_PER_MONTH, describeMonths, describeSpan, laterOf, monthsBegun } from '#calendar';
import type { DatedEvent, Reading, Service } from '#contract';
import {
  counted,
  runningMinimumPeriod,
  type Account,
  type Charge,
  type Circuit,
  type Price,
  type Shape,
} from '#engine';
import { dollars, money, toAmount, ZERO, type Money } from '#money';
import { shareOfRemainder } from '../common/liability.js';
import { isDs3 } from '../month-to-month/minimum-period.js';
import { ACCESS_SERVICE } from '../month-to-month/rates.js';
import type { StandIn } from './ascending-ds3.js';
import { termRates, termsFor, type Opp } from './plan.js';

/** Units that leave an OPP before its term ends. */
export interface Leaver {
  readonly circuit: Circuit;
  /** The shape to price: the units that leave or, for a whole DS3, those of its stand-in. */
  readonly shape: Shape;
  readonly standIn?: StandIn;
  /** Whether leaving this way also incurs the charge for a running minimum period. Option 1 leaves out those months. */
  readonly paysMinimumPeriod: boolean;
  readonly event: DatedEvent;
}

interface Option {
  readonly option: 1 | 2;
  readonly amount: Money;
  readonly formula: string;
  readonly figures: object;
  readonly reading: Reading;
  /** The months that the formula counts, with their dates. */
  readonly months: string;
  /** A sentence on where the formula's figures come from. */
  readonly basis: string;
}

/** A circumstance of the leaving that the arithmetic does not show: a few words for the working, and a full step. */
interface Note {
  readonly remark?: string;
  readonly step: string;
  readonly reading?: Reading;
}

/** Writes months so that both a person and a calculator can read them, such as `(18 + 27/30) months`. */
function monthsAsFactor(days: number): string {
  const [whole, rest] = [Math.floor(days / DAYS_PER_MONTH), days % DAYS_PER_MONTH];
  return whole > 0 && rest > 0 ? `(${whole} + ${rest}/${DAYS_PER_MONTH}) months` : describeMonths(days);
}

/** 2.11.1.1(B)(1): a DS3 owes 75% on a 1- or 3-year plan and 60% on a 5-year one. Other services owe 50%. */
function optionOnePercent(service: Service, termYears: number): number {
  if (isDs3(service)) return termYears === 5 ? 60 : 75;
  return 50;
}

/**
 * 2.11.1.1(B)(1): option 1 is a percentage of the MRC for the months left in the term, after any that a minimum period
 * charge covers. [fraction-prorated] Part of a month is prorated. [fraction-whole] It counts as a whole month.
 */
function shareOfMonthsLeft(account: Account, plan: Opp, { circuit, paysMinimumPeriod }: Leaver, mrc: Price): Option {
  const percent = optionOnePercent(circuit.shape.service, plan.termYears);
  const paidUntil = paysMinimumPeriod ? circuit.minimumPeriod?.endsOn : undefined;
  const from = laterOf(account.today, paidUntil ?? account.today);
  const reading = account.reading('fraction-prorated');
  const daysLeft = billingDays(from, plan.termEnd);
  const days = reading === 'fraction-whole' ? monthsBegun(from, plan.termEnd) * DAYS_PER_MONTH : daysLeft;
  const months = `${describeSpan(from, plan.termEnd)}${days > daysLeft ? ', rounded up' : ''}`;
  const after = from > account.today ? ` after the minimum period, which is charged separately to ${from}` : '';
  const { amount } = shareOfRemainder(mrc.total, [{ percent, days }]);
  return {
    option: 1,
    amount,
    formula: `${dollars(mrc.total)} MRC x ${percent}% x ${monthsAsFactor(days)}`,
    figures: { percent, days },
    reading,
    months,
    basis: `Option 1 is ${percent}% of the MRC for the rest of the term${after}: ${months}.`,
  };
}

/**
 * 2.11.1.1(B)(2): option 2 repays the discount for each month that the plan has run. The discount is measured against
 * the longest shorter term that the customer has completed. With no such term, or inside the minimum period, it is
 * measured against month-to-month rates.
 */
function discountTaken(account: Account, plan: Opp, { circuit, shape }: Leaver, mrc: Price): Option | undefined {
  const isCompleted = (years: number): boolean =>
    years < plan.termYears && addYears(plan.termStart, years) <= account.today;
  const isInMinimumPeriod = runningMinimumPeriod(account, circuit) !== undefined;
  const termYears = isInMinimumPeriod ? undefined : termsFor(shape.service).findLast(isCompleted);
  // [option-2-rates] The comparison uses today's rates, with no rate protection.
  const comparison = account.price(termYears === undefined ? ACCESS_SERVICE : termRates(termYears), shape);
  if (comparison.missing.length > 0) return undefined;
  const months = monthsBegun(plan.termStart, account.today);
  const discount = comparison.total.minus(mrc.total);
  const difference = discount.isNegative()
    ? `${dollars(ZERO)} of discount`
    : `(${dollars(comparison.total)} - ${dollars(mrc.total)} MRC)`;
  const isRounded = months * DAYS_PER_MONTH > billingDays(plan.termStart, account.today);
  const monthsRun = `${counted(months, 'month')} ${isRounded ? 'begun' : 'run'} since ${plan.termStart}`;
  const rates =
    termYears === undefined
      ? 'month-to-month rates, ' +
        `as ${isInMinimumPeriod ? 'the minimum period is still running' : 'no shorter term was completed'}`
      : `${termYears}-year rates, those of the longest shorter term completed`;
  return {
    option: 2,
    amount: discount.isNegative() ? ZERO : discount.times(months),
    formula: `${difference} x ${describeMonths(months * DAYS_PER_MONTH)}`,
    figures: { months, termYears: termYears ?? null, lines: comparison.lines },
    reading: 'option-2-rates',
    months: monthsRun,
    basis:
      `Option 2 repays the discount for the ${monthsRun}, against ${rates}: ` +
      `${comparison.formula} = ${dollars(comparison.total)}.`,
  };
}

function noticeNotes({ today }: Account, { event }: Leaver): Note[] {
  if (event.type !== 'circuit.disconnected' && event.type !== 'plan.cancelled') return [];
  if (event.noticeOn === undefined)
    return [{ step: 'No notice date was sent, so notice counts as given in time.', reading: 'notice-given' }];
  if (event.effectiveOn === today) return [];
  const request = event.type === 'plan.cancelled' ? 'cancellation' : 'disconnect';
  return [
    {
      remark: `waited a month from the notice of ${event.noticeOn}`,
      step:
        `The ${request} was ordered for ${event.effectiveOn}, ` +
        `and waited until ${today}, a month after the notice of ${event.noticeOn}.`,
    },
  ];
}

function standInNotes({ circuit, standIn }: Leaver): Note[] {
  if (standIn === undefined) return [];
  const order = `DS3s are priced cheapest first, whichever leaves, and this is number ${standIn.rank} to leave`;
  const reading = 'ascending-ds3';
  if (standIn.shape.key === circuit.shape.key) return [{ step: `${order}. That price is its own.`, reading }];
  const remark = `priced as circuit ${standIn.id}`;
  return [{ remark, step: `${order}. So it is ${remark}, with that circuit's elements and miles.`, reading }];
}

const stepsOf = ({ option, basis, formula, amount }: Option): string[] => [
  basis,
  `Option ${option}: ${formula} = ${dollars(money(toAmount(amount)))}.`,
];

function outcomeOf(first: Option, second: Option | undefined, chosen: Option): string {
  if (second === undefined) return 'Option 2 has no rate to compare with, so option 1 is charged.';
  if (second.amount.eq(first.amount)) return 'The options are equal, so option 1 is charged.';
  return `Option ${chosen.option} is the lower, and is charged.`;
}

/**
 * 2.11.1.1(B): the customer owes the lower of the two options, or option 1 if they are equal. The working gives the
 * option that is charged, and the steps give both.
 */
export function lowerOption(account: Account, plan: Opp, leaver: Leaver): Charge {
  const mrc = account.price(account.basisOf(leaver.circuit), leaver.shape);
  const first = shareOfMonthsLeft(account, plan, leaver, mrc);
  const second = discountTaken(account, plan, leaver, mrc);
  const chosen = second?.amount.lt(first.amount) === true ? second : first;
  const shown = (option?: Option): object | null =>
    option === undefined ? null : { amount: toAmount(option.amount), ...option.figures };
  const notes = [...noticeNotes(account, leaver), ...standInNotes(leaver)];
  const remarks = [chosen.months, ...notes.flatMap(({ remark }) => remark ?? [])];
  return {
    kind: 'termination-liability',
    clause: `2.11.1.1(B)(${chosen.option})`,
    price: mrc,
    amount: chosen.amount,
    working: [`option ${chosen.option}: ${chosen.formula}`, ...remarks].join('; '),
    steps: [
      ...notes.map(({ step }) => step),
      `The monthly recurring charge (MRC) is ${mrc.formula} = ${dollars(mrc.total)}.`,
      ...stepsOf(first),
      ...(second === undefined ? [] : stepsOf(second)),
      outcomeOf(first, second, chosen),
    ],
    details: { option: chosen.option, option1: shown(first), option2: shown(second) },
    readings: [
      chosen.reading,
      // Rounding option 1 up can be the reason that option 2 is the lower.
      ...(first.reading === 'fraction-whole' ? [first.reading] : []),
      ...notes.flatMap(({ reading }) => reading ?? []),
      ...mrc.readings,
    ],
  };
}
