import { billingDays, DAYS_PER_MONTH, isWithinDaysAfter, monthsBegun, type PlainDate } from '#calendar';
import type { EventOf } from '#contract';
import { aboutPlan, type Account, type Charge } from '#engine';
import type { Publication } from '#rates';
import { shareOfRemainder, waivedLiability } from '../common/liability.js';
import { companyRaisedRate } from '../common/rate-increase.js';
import { endPlan } from '../common/term.js';
import type { Ds3Plan } from './plan.js';

// 5.6.19(K)(1)
const FIRST_YEAR_PERCENT = 100;
const LATER_PERCENT = 15;
// 5.6.19(L)(2)
const WAIVING_INCREASE_PERCENT = 8;
const DAYS_TO_GIVE_NOTICE = 30;

/** 5.6.19(K)(2)(a): the months of credit that a circuit's time in service earns a term. */
export function tiscMonths(
  tisc: { establishedOn: PlainDate } | undefined,
  termStart: PlainDate,
  termYears: number,
): number {
  const daysInService = tisc === undefined ? 0 : billingDays(tisc.establishedOn, termStart);
  if (daysInService < 24 * DAYS_PER_MONTH) return 0;
  return daysInService > 36 * DAYS_PER_MONTH && termYears > 3 ? 12 : 6;
}

export function noteRateIncrease(account: Account, plan: Ds3Plan, publication: Publication): void {
  if (companyRaisedRate(account, plan, publication, WAIVING_INCREASE_PERCENT)) plan.ratesRaisedOn.push(account.today);
}

/** 5.6.19(K). [whole-months] As in the example of (K)(2)(c), a plan month that has begun counts as used. */
function liability(account: Account, plan: Ds3Plan): Charge {
  const { tisc, conversion } = plan.credits;
  const monthsUsed = monthsBegun(plan.termStart, account.today);
  const monthsLeft = Math.max(0, plan.termYears * 12 - tisc - conversion - monthsUsed);
  const firstYearMonths = Math.min(monthsLeft, Math.max(0, 12 - monthsUsed));
  const portions = [
    { percent: FIRST_YEAR_PERCENT, days: firstYearMonths * DAYS_PER_MONTH },
    { percent: LATER_PERCENT, days: (monthsLeft - firstYearMonths) * DAYS_PER_MONTH },
  ];
  const mrc = account.mrcOf(plan);
  const { amount, formula } = shareOfRemainder(mrc.total, portions);
  const credited = tisc + conversion > 0 ? `; the term is shortened by ${tisc + conversion} months of credit` : '';
  return {
    kind: 'termination-liability',
    clause: '5.6.19(K)',
    price: mrc,
    amount,
    working: `${mrc.formula} x ${formula}${credited}`,
    details: { monthsUsed, tiscMonths: tisc, cTiscMonths: conversion, portions },
    readings: ['whole-months'],
  };
}

export function chargeTermination(account: Account, plan: Ds3Plan, noticeOn: PlainDate = account.today): void {
  const rateRaisedOn = plan.ratesRaisedOn.find((date) => isWithinDaysAfter(noticeOn, date, DAYS_TO_GIVE_NOTICE));
  const charge =
    rateRaisedOn === undefined
      ? liability(account, plan)
      : waivedLiability('rate-increase', '5.6.19(L)(2)', { rateRaisedOn });
  account.journal.charge(aboutPlan(plan), charge);
}

export function cancel(account: Account, plan: Ds3Plan, { noticeOn }: EventOf<'plan.cancelled'>): void {
  if (plan.status === 'active') chargeTermination(account, plan, noticeOn);
  endPlan(account, plan, 'cancelled', plan.status === 'active' ? '5.6.19(K)' : '5.6.19(I)');
}
