/** How every document names parties, dates, plans and money. Nothing here depends on a locale or a time zone. */
import { dayOf, monthNumberOf, yearOf, type Month, type PlainDate } from '#calendar';
import type { PLAN_NAMES } from '#contract';
import { groupThousands, type Amount } from '#money';

/** The carrier or a customer, as a document addresses it. */
export interface Party {
  readonly name: string;
  readonly address: readonly string[];
}

export const PLAN_TITLES: Record<(typeof PLAN_NAMES)[number], string> = {
  'ds1-tvp': 'DS1 Term Volume Plan',
  'ds1-ettvp': 'Eight- and Ten-Year DS1 Term Volume Plan',
  'ds3-tvp': 'DS3 Term Volume Plan',
  'ds1-tpp': 'DS1 Term Payment Plan',
  opp: 'Optional Payment Plan',
  'ds1-portability': 'DS1 Portability Commitment',
};

const MONTHS = 'January February March April May June July August September October November December'.split(' ');

const monthName = (date: PlainDate): string => MONTHS[monthNumberOf(date) - 1] ?? '';

/** Writes `2024-01` as `January 2024`. */
export const longMonth = (month: Month): string => `${monthName(month)} ${yearOf(month)}`;

/** Writes `2024-01-31` as `January 31, 2024`. */
export const longDate = (date: PlainDate): string => `${monthName(date)} ${dayOf(date)}, ${yearOf(date)}`;

/** Writes `-1234.50` as `-$1,234.50`. */
export const dollars = (amount: Amount): string => groupThousands(amount).replace(/^-?/, '$&$$');
