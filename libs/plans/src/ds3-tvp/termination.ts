import {
  addMonths,
  billingDays,
  DAYS_PER_MONTH,
  DAYS_PER_YEAR,
  describeLength,
  isWithinDaysAfter,
  monthsBegun,
} from '#calendar';
import type { PlainDate } from '#calendar';
import type { EventOf, Reading } from '#contract';
import { aboutPlan, counted, type Account, type Charge } from '#engine';
import { Fraction } from '#money';
import type { Edition } from '#rates';
import { companyRaisedRate, shareOfRemainder, waivedLiability } from '../common/liability.js';
import { endPlan } from '../common/term.js';
import type { Ds3Plan } from './plan.js';

// 5.6.19(K)(1)
const FIRST_YEAR_PERCENT = 100;
const LATER_PERCENT = 15;
// 5.6.19(L)(2)
const WAIVING_INCREASE_PERCENT = 8;
const DAYS_TO_GIVE_NOTICE = 30;

/**
 * 5.6.19(K)(2)(a): the time-in-service credit (TISC) depends on the circuit's age when the term starts, and on the
 * term.
 */
export function tiscMonths(
  tisc: { establishedOn: PlainDate } | undefined,
  termStart: PlainDate,
  termYears: number,
): number {
  if (tisc === undefined) return 0;
  const monthsInService = Fraction.of(billingDays(tisc.establishedOn, termStart)).dividedBy(DAYS_PER_MONTH);
  if (monthsInService.isBelow(24)) return 0;
  return monthsInService.isAbove(36) && termYears >= 5 ? 12 : 6;
}

export function noteRateIncrease(account: Account, plan: Ds3Plan, dayBefore: Edition): void {
  if (companyRaisedRate(account, plan, dayBefore, WAIVING_INCREASE_PERCENT)) plan.ratesRaisedOn.push(account.today);
}

/**
 * The part of the term that has run, in thirtieths of a month. [whole-months] As in the example of (K)(2)(c), a plan
 * month that has begun counts as used. [exact-months] Only the days that have passed count.
 */
const daysUsedBy = (today: PlainDate, { termStart }: Ds3Plan, reading: Reading): number =>
  reading === 'whole-months' ? monthsBegun(termStart, today) * DAYS_PER_MONTH : billingDays(termStart, today);

/**
 * 5.6.19(K): the customer owes 100% of the monthly charges for the rest of the first year, and 15% for the rest of the
 * term, which TISC and C-TISC shorten.
 */
function liability(account: Account, plan: Ds3Plan): Charge {
  const { tisc, conversion } = plan.credits;
  const reading = account.reading('whole-months');
  const daysUsed = daysUsedBy(account.today, plan, reading);
  const shortenedTermMonths = plan.termYears * 12 - tisc - conversion;
  const daysLeft = Math.max(0, shortenedTermMonths * DAYS_PER_MONTH - daysUsed);
  const firstYearDays = Math.min(daysLeft, Math.max(0, DAYS_PER_YEAR - daysUsed));
  const portions = [
    { percent: FIRST_YEAR_PERCENT, days: firstYearDays },
    { percent: LATER_PERCENT, days: daysLeft - firstYearDays },
  ];
  const mrc = account.mrcOf(plan);
  const { amount, formula } = shareOfRemainder(mrc.total, portions);
  const endsOn = addMonths(plan.termStart, Math.max(0, shortenedTermMonths));
  const credited = tisc + conversion > 0 ? `, after ${counted(tisc + conversion, 'month')} of credit` : '';
  const credits =
    `${counted(tisc, 'month')} of TISC and ${conversion} of ` +
    `C-TISC move the term's end from ${plan.termEnd} to ${endsOn}.`;
  const rounding = reading === 'whole-months' ? ', counting a month that has begun as used' : '';
  return {
    kind: 'termination-liability',
    clause: '5.6.19(K)',
    price: mrc,
    amount,
    working: `${mrc.formula} x ${formula}; the term had ${describeLength(daysLeft)}, to ${endsOn}${credited}`,
    steps: [
      `From ${plan.termStart}, the term had run ${describeLength(daysUsed)}${rounding}.`,
      ...(credited === '' ? [] : [credits]),
      ...portions
        .filter(({ days }) => days > 0)
        .map(
          ({ percent, days }) =>
            `${percent === FIRST_YEAR_PERCENT ? 'The rest of the first year' : 'The time left after the first year'}, ` +
            `${describeLength(days)}, is charged at ${percent}%.`,
        ),
    ],
    details: { monthsUsed: daysUsed / DAYS_PER_MONTH, tiscMonths: tisc, cTiscMonths: conversion, portions },
    readings: reading === 'whole-months' ? [reading] : [reading, 'thirty-day-month'],
  };
}

/** Each increase gives its own 30 days for notice. */
export function waiverEarned(account: Account, plan: Ds3Plan): Charge | undefined {
  if (!plan.ratesRaisedOn.includes(account.today)) return undefined;
  const owed = plan.status === 'active' ? liability(account, plan) : undefined;
  return waivedLiability('rate-increase', '5.6.19(L)(2)', { rateRaisedOn: account.today }, owed);
}

export function terminationCharge(account: Account, plan: Ds3Plan, noticeOn: PlainDate = account.today): Charge {
  const rateRaisedOn = plan.ratesRaisedOn.find((date) => isWithinDaysAfter(noticeOn, date, DAYS_TO_GIVE_NOTICE));
  const owed = liability(account, plan);
  return rateRaisedOn === undefined ? owed : waivedLiability('rate-increase', '5.6.19(L)(2)', { rateRaisedOn }, owed);
}

export function cancel(account: Account, plan: Ds3Plan, { noticeOn }: EventOf<'plan.cancelled'>): void {
  if (plan.status === 'active') account.journal.charge(aboutPlan(plan), terminationCharge(account, plan, noticeOn));
  endPlan(account, plan, 'cancelled', plan.status === 'active' ? '5.6.19(K)' : '5.6.19(I)');
}
