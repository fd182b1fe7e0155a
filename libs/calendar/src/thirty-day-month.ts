import { dayOf, monthNumberOf, yearOf, type PlainDate } from './plain-date.js';

/**
 * 2.11.1: every month is billed as 30 days. A span of months is held as a whole number of such days, so it stays exact.
 */
export const DAYS_PER_MONTH = 30;
export const DAYS_PER_YEAR = 360;

const position = (date: PlainDate): number =>
  DAYS_PER_YEAR * yearOf(date) + DAYS_PER_MONTH * (monthNumberOf(date) - 1) + Math.min(dayOf(date) - 1, DAYS_PER_MONTH);

/** Counts the thirtieths of a month from one date to another, never below zero. The parts of any month add up to 30. */
export const billingDays = (from: PlainDate, to: PlainDate): number => Math.max(0, position(to) - position(from));

/** Counts the months from one date to another. A month that has begun counts as whole. */
export const monthsBegun = (from: PlainDate, to: PlainDate): number =>
  Math.ceil(billingDays(from, to) / DAYS_PER_MONTH);

/** Formats a span as arithmetic for an entry's working: `4 months`, `5/30 month` or `(4 + 5/30) months`. */
export function describeMonths(days: number): string {
  const [months, rest] = [Math.floor(days / DAYS_PER_MONTH), days % DAYS_PER_MONTH];
  if (rest === 0) return months === 1 ? '1 month' : `${months} months`;
  return months === 0 ? `${rest}/${DAYS_PER_MONTH} month` : `(${months} + ${rest}/${DAYS_PER_MONTH}) months`;
}

/** Words a number of thirtieths of a month for a person, such as `51 months 1 day`. */
export function describeLength(span: number): string {
  const [months, days] = [Math.floor(span / DAYS_PER_MONTH), span % DAYS_PER_MONTH];
  const parts = [
    ...(months > 0 ? [`${months} ${months === 1 ? 'month' : 'months'}`] : []),
    ...(days > 0 || months === 0 ? [`${days} ${days === 1 ? 'day' : 'days'}`] : []),
  ];
  return parts.join(' ');
}

/** Words a span for a person, such as `51 months 1 day, to 2031-02-28`. `to` is the first day after it. */
export const describeSpan = (from: PlainDate, to: PlainDate): string =>
  `${describeLength(billingDays(from, to))}, to ${to}`;
