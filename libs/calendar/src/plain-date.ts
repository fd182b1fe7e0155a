/** A calendar day as `YYYY-MM-DD`, with no time and no zone. Such strings sort in date order. */
export type PlainDate = string;

/** A calendar month as `YYYY-MM`. */
export type Month = string;

const DAY_MILLISECONDS = 86_400_000;
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

const twoDigitsAt = (text: string, at: number): number =>
  (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
const padded = (value: number): string => (value < 10 ? `0${value}` : `${value}`);
const dateOf = (year: number, month: number, day: number): PlainDate => `${year}-${padded(month)}-${padded(day)}`;

export const yearOf = (date: PlainDate): number => twoDigitsAt(date, 0) * 100 + twoDigitsAt(date, 2);
export const monthNumberOf = (date: PlainDate): number => twoDigitsAt(date, 5);
export const dayOf = (date: PlainDate): number => twoDigitsAt(date, 8);
export const monthOf = (date: PlainDate): Month => date.slice(0, 7);

function monthLength(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return month === 2 && isLeap ? 29 : (MONTH_LENGTHS[month - 1] ?? 0);
}

export function isPlainDate(text: string): boolean {
  return (
    /^\d{4}-\d\d-\d\d$/.test(text) && dayOf(text) >= 1 && dayOf(text) <= monthLength(yearOf(text), monthNumberOf(text))
  );
}

/**
 * The day is clamped to the month's length. So always add to the original date: 31 January plus one month twice is 28
 * March, but plus two months it is 31 March.
 */
export function addMonths(date: PlainDate, months: number): PlainDate {
  const index = yearOf(date) * 12 + monthNumberOf(date) - 1 + months;
  const year = Math.floor(index / 12);
  const month = (index % 12) + 1;
  return dateOf(year, month, Math.min(dayOf(date), monthLength(year, month)));
}

export const addYears = (date: PlainDate, years: number): PlainDate => addMonths(date, years * 12);

const epochDay = (date: PlainDate): number =>
  Date.UTC(yearOf(date), monthNumberOf(date) - 1, dayOf(date)) / DAY_MILLISECONDS;

export function addDays(date: PlainDate, days: number): PlainDate {
  const moved = new Date((epochDay(date) + days) * DAY_MILLISECONDS);
  return dateOf(moved.getUTCFullYear(), moved.getUTCMonth() + 1, moved.getUTCDate());
}

/** Counts the calendar days from one date to another. The count is negative if `to` is the earlier. */
export const daysBetween = (from: PlainDate, to: PlainDate): number => epochDay(to) - epochDay(from);

/** Whether `date` is `from`, or up to and including `days` after it. */
export const isWithinDaysAfter = (date: PlainDate, from: PlainDate, days: number): boolean =>
  date >= from && daysBetween(from, date) <= days;

// The next three functions also accept a `Month`.
export const firstOfMonth = (date: PlainDate): PlainDate => `${monthOf(date)}-01`;
export const firstOfNextMonth = (date: PlainDate): PlainDate => addMonths(firstOfMonth(date), 1);
export const lastOfMonth = (date: PlainDate): PlainDate =>
  `${monthOf(date)}-${monthLength(yearOf(date), monthNumberOf(date))}`;

export const earlierOf = (a: PlainDate, b: PlainDate): PlainDate => (a < b ? a : b);
export const laterOf = (a: PlainDate, b: PlainDate): PlainDate => (a > b ? a : b);

/** How many monthly anniversaries of `start` fall on or before `date`. */
export function wholeMonthsBetween(start: PlainDate, date: PlainDate): number {
  const months = (yearOf(date) - yearOf(start)) * 12 + monthNumberOf(date) - monthNumberOf(start);
  return Math.max(0, addMonths(start, months) > date ? months - 1 : months);
}

/** The first anniversary of `start` after `date`. */
export const nextAnniversary = (start: PlainDate, date: PlainDate): PlainDate =>
  addYears(start, Math.floor(wholeMonthsBetween(start, date) / 12) + 1);
