import { billingDays, daysBetween, DAYS_PER_MONTH, dayOf, describeMonths, type PlainDate } from '#calendar';
import type { Reading } from '#contract';
import { ZERO } from '#money';
import type { Content } from './entry.js';
import { contentOfCharge } from './journal.js';
import { counted, distinct, type ListedPrice } from './price.js';

/** Days of one month that a circuit spent at one price. */
export interface Stretch {
  readonly price: ListedPrice;
  readonly from: PlainDate;
  /** The first day not billed. */
  readonly to: PlainDate;
  readonly endedByDisconnect: boolean;
}

const BY_MONTH = {
  kind: 'monthly-charge',
  daysIn: ({ from, to }: Stretch): number => billingDays(from, to),
  daysPerRate: DAYS_PER_MONTH,
  describe: describeMonths,
} as const;

const BY_DAY = {
  kind: 'daily-charge',
  daysIn: ({ from, to }: Stretch): number => daysBetween(from, to),
  daysPerRate: 1,
  describe: (days: number): string => counted(days, 'day'),
} as const;

/** A circuit's month on one plan: one charge, rounded once, and one `unrated` entry for any days that lack a rate. */
export function recurringContents(stretches: readonly Stretch[], isDaily: boolean): Content[] {
  const method = isDaily ? BY_DAY : BY_MONTH;
  const billable = stretches.filter((stretch) => method.daysIn(stretch) > 0);
  const rated = billable.filter(({ price }) => price.missing.length === 0);
  const unrated = billable.filter(({ price }) => price.missing.length > 0);
  return [...charge(rated, method), ...charge(unrated, method).map((content) => withDays(content, unrated))];
}

function charge(stretches: readonly Stretch[], method: typeof BY_MONTH | typeof BY_DAY): Content[] {
  const last = stretches.at(-1);
  if (last === undefined) return [];
  const lines = stretches.flatMap((stretch) =>
    stretch.price.lines.map((line) => ({ ...line, from: stretch.from, to: stretch.to, days: method.daysIn(stretch) })),
  );
  const rateDays = stretches.reduce(
    (sum, stretch) => sum.plus(stretch.price.total.times(method.daysIn(stretch))),
    ZERO,
  );
  const readings: Reading[] = ['arrears', ...stretches.flatMap(({ price }) => price.readings)];
  if (method === BY_MONTH && stretches.some(({ from, to }) => dayOf(from) !== 1 || dayOf(to) !== 1))
    readings.push('thirty-day-month');
  if (stretches.some((stretch) => stretch.endedByDisconnect)) readings.push('disconnect-day');
  return contentOfCharge({
    kind: method.kind,
    clause: last.price.clause,
    price: { lines, missing: distinct(stretches.flatMap(({ price }) => price.missing)) },
    amount: rateDays.div(method.daysPerRate),
    working: stretches
      .map((stretch) => `${stretch.price.formula} x ${method.describe(method.daysIn(stretch))}`)
      .join(' + '),
    readings,
  });
}

function withDays(content: Content, stretches: readonly Stretch[]): Content {
  return { ...content, details: { ...content.details, from: stretches[0]?.from, to: stretches.at(-1)?.to } };
}
