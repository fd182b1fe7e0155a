/** Steps between billing periods, names them, and says how far each is closed. */
import type { ClosingDates } from '#billing';
import { addDays, addMonths, isPlainDate, lastOfMonth, monthOf, type Month, type PlainDate } from '#calendar';

export const isPeriod = (text: string): boolean => isPlainDate(`${text}-01`);
export const lastDayOf = (period: Month): PlainDate => lastOfMonth(`${period}-01`);
export const periodAfter = (period: Month, months = 1): Month => monthOf(addMonths(`${period}-01`, months));
export const periodBefore = (period: Month): Month => periodAfter(period, -1);

/** The earliest period that a close through this day leaves open. */
export const firstOpenPeriod = (closedThrough: PlainDate): Month => monthOf(addDays(closedThrough, 1));

const MONTH_NAMES = new Intl.DateTimeFormat('en-US', { month: 'long', year: 'numeric', timeZone: 'UTC' });

/** Formats `2024-01` as `January 2024`. */
export const periodName = (period: Month): string => MONTH_NAMES.format(new Date(`${period}-01T00:00:00Z`));

/** A period is partly closed when only some of its days are, or only some accounts. */
export type PeriodStatus = 'closed' | 'partly closed' | 'open';

export function statusOf(period: Month, { closedThrough, furthest }: ClosingDates): PeriodStatus {
  if (closedThrough !== null && closedThrough >= lastDayOf(period)) return 'closed';
  return furthest !== null && monthOf(furthest) >= period ? 'partly closed' : 'open';
}
