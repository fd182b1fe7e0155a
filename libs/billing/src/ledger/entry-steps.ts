/** The steps by which a person can check an entry on a calculator. */
import { z } from 'zod';
import { addDays, daysBetween, DAYS_PER_MONTH } from '#calendar';
import type { DetailsOf, Entry, Line } from '#contract';
import { counted, describeUnits } from '#engine';
import { dollars, money, toAmount, ZERO, type Money } from '#money';
import { groupBy } from '#outlook';

const costOf = ({ rate, quantity }: Line): Money => money(rate).times(quantity);
const sumOf = (amounts: readonly Money[]): Money => amounts.reduce((sum, each) => sum.plus(each), ZERO);

/** Gives a step for each line, and one for their sum if there are several. */
function pricingSteps(lines: readonly Line[], per: string): string[] {
  const steps = lines.map((line) => {
    const mileage = line.miles === undefined ? '' : `; the rate is for ${counted(line.miles, 'mile')}`;
    const units = describeUnits(line.quantity, line.element);
    return `${dollars(money(line.rate))} x ${units} = ${dollars(costOf(line))}${per}${mileage}`;
  });
  const costs = lines.map(costOf);
  return lines.length > 1 ? [...steps, `${costs.map(dollars).join(' + ')} = ${dollars(sumOf(costs))}${per}`] : steps;
}

function describeDays({ from = '', to = '', days = 0 }: Line, isDaily: boolean): string {
  const dates = `${from} through ${addDays(to, -1)}`;
  if (isDaily) return `${dates} is ${counted(days, 'day')}`;
  if (days === DAYS_PER_MONTH) return `${dates} counts as a whole month`;
  const verb = days === daysBetween(from, to) ? 'is' : 'counts as';
  return `${dates} ${verb} ${counted(days, 'day')} of a ${DAYS_PER_MONTH}-day month`;
}

/** The last step gives the amount. It is left out if it would only repeat the step before. */
function closingStep(terms: readonly string[], exact: Money, isNeeded: boolean): string[] {
  const amount = money(toAmount(exact));
  const rounding = amount.eq(exact) ? '' : ', rounded to the cent';
  return isNeeded || rounding !== '' ? [`${terms.join(' + ')} = ${dollars(amount)}${rounding}`] : [];
}

function recurringSteps(lines: readonly Line[], isDaily: boolean): string[] {
  const stretches = [...groupBy(lines, ({ from, to }) => [from, to].join()).values()].map((stretch) => ({
    steps: [
      ...stretch.slice(0, 1).map((line) => describeDays(line, isDaily)),
      ...pricingSteps(stretch, isDaily ? ' a day' : ' a month'),
    ],
    rate: sumOf(stretch.map(costOf)),
    days: stretch[0]?.days ?? 0,
  }));
  const terms = stretches.map(
    ({ rate, days }) => `${dollars(rate)} x ${isDaily ? counted(days, 'day') : `${days}/${DAYS_PER_MONTH}`}`,
  );
  const exact = sumOf(stretches.map(({ rate, days }) => rate.times(days))).div(isDaily ? 1 : DAYS_PER_MONTH);
  const isProrated = isDaily || stretches.some(({ days }) => days !== DAYS_PER_MONTH) || stretches.length > 1;
  return [...stretches.flatMap(({ steps }) => steps), ...closingStep(terms, exact, isProrated)];
}

function stepsFromLines({ kind, details }: Pick<Entry, 'kind' | 'details'>): string[] {
  const { lines } = details as DetailsOf<'monthly-charge'>;
  if (kind === 'monthly-charge' || kind === 'daily-charge') return recurringSteps(lines, kind === 'daily-charge');
  if (kind !== 'nonrecurring-charge') return [];
  const exact = sumOf(lines.map(costOf));
  return [...pricingSteps(lines, ' once'), ...closingStep([dollars(exact)], exact, false)];
}

/**
 * Recurring and nonrecurring charges are most of a ledger, so their steps are made from their lines and not stored.
 * Other kinds store theirs, except in entries that release 0.1.0 posted.
 */
export function stepsOf(entry: Pick<Entry, 'kind' | 'details' | 'amount' | 'reverses'>): string[] {
  const steps = [...(z.array(z.string()).safeParse(entry.details.steps).data ?? []), ...stepsFromLines(entry)];
  if (steps.length === 0 || entry.reverses === null || entry.amount === null) return steps;
  return [...steps, `This entry reverses ${entry.reverses}, so it has the opposite sign`];
}
