import { dayOf, monthNumberOf, yearOf, type PlainDate } from './plain-date.js';

/** 2.11.1: every month is billed as 30 days. Spans are kept in these whole days, so that they stay exact. */
export const DAYS_PER_MONTH = 30;
export const DAYS_PER_YEAR = 360;

const position = (date: PlainDate): number =>
  DAYS_PER_YEAR * yearOf(date) + DAYS_PER_MONTH * (monthNumberOf(date) - 1) + Math.min(dayOf(date) - 1, DAYS_PER_MONTH);

/** Thirtieths of a month from one date to another, never below zero. The parts of any month add up to 30. */
export const billingDays = (from: PlainDate, to: PlainDate): number => Math.max(0, position(to) - position(from));

/** Months from one date to another, counting one that has begun as whole. */
export const monthsBegun = (from: PlainDate, to: PlainDate): number =>
  Math.ceil(billingDays(from, to) / DAYS_PER_MONTH);

/** `4 months` or `125/30 months`: a span as a working line shows it. */
export function describeMonths(days: number): string {
  if (days % DAYS_PER_MONTH !== 0) return `${days}/${DAYS_PER_MONTH} ${days < DAYS_PER_MONTH ? 'month' : 'months'}`;
  return days === DAYS_PER_MONTH ? '1 month' : `${days / DAYS_PER_MONTH} months`;
}
