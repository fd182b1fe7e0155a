import { addDays, billingDays, daysBetween, DAYS_PER_MONTH, dayOf, describeMonths, type PlainDate } from '#calendar';
import type { Line, Reading } from '#contract';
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

/**
 * Bills one circuit's month on one plan. The stretches that have rates become one charge, which is rounded once. Those
 * that lack a rate become one `unrated` entry.
 */
export function recurringContents(stretches: readonly Stretch[], isDaily: boolean): Content[] {
  const method = isDaily ? BY_DAY : BY_MONTH;
  const billable = stretches.filter((stretch) => method.daysIn(stretch) > 0);
  const rated = billable.filter(({ price }) => price.missing.length === 0);
  if (rated.length === billable.length) return charge(rated, method);
  const unrated = billable.filter(({ price }) => price.missing.length > 0);
  return [...charge(rated, method), ...charge(unrated, method).map((content) => withDays(content, unrated))];
}

function describeDays({ from, to }: Stretch): string {
  const last = addDays(to, -1);
  return last === from ? from : `${from} through ${last}`;
}

function charge(stretches: readonly Stretch[], method: typeof BY_MONTH | typeof BY_DAY): Content[] {
  const last = stretches.at(-1);
  if (last === undefined) return [];
  const lines: Line[] = [];
  for (const stretch of stretches) {
    const span = { from: stretch.from, to: stretch.to, days: method.daysIn(stretch) };
    // V8 takes several times as long to spread an object and then add fields to it.
    for (const line of stretch.price.lines) lines.push(Object.assign({}, line, span));
  }
  const rateDays = stretches.reduce(
    (sum, stretch) => sum.plus(stretch.price.total.times(method.daysIn(stretch))),
    ZERO,
  );
  const readings: Reading[] = ['arrears', ...stretches.flatMap(({ price }) => price.readings)];
  const isWholeMonth = stretches.every(({ from, to }) => dayOf(from) === 1 && dayOf(to) === 1);
  if (method === BY_MONTH && !isWholeMonth) readings.push('thirty-day-month');
  if (stretches.some((stretch) => stretch.endedByDisconnect)) readings.push('disconnect-day');
  const formula = stretches
    .map((stretch) => `${stretch.price.formula} x ${method.describe(method.daysIn(stretch))}`)
    .join(' + ');
  return contentOfCharge({
    kind: method.kind,
    clause: last.price.clause,
    price: { lines, missing: distinct(stretches.flatMap(({ price }) => price.missing)) },
    amount: rateDays.div(method.daysPerRate),
    // A whole month needs no dates, since they are the entry's period.
    working: isWholeMonth ? formula : `${formula}; ${stretches.map(describeDays).join(' and ')}`,
    readings,
  });
}

function withDays(content: Content, stretches: readonly Stretch[]): Content {
  return { ...content, details: { ...content.details, from: stretches[0]?.from, to: stretches.at(-1)?.to } };
}
