import { billingDays, DAYS_PER_MONTH, describeMonths, describeSpan } from '#calendar';
import type { EventOf } from '#contract';
import { dollars, money, toRate, ZERO } from '#money';
import type { Circuit, MinimumPeriod } from './circuit.js';
import { aboutCircuit } from './journal.js';
import { runningMinimumPeriods } from './minimum-period.js';
import { distinct, type Price } from './price.js';
import type { Account } from './rules.js';
import { unitsBetween, type Shape } from './shape.js';

type Cause = EventOf<'circuit.changed' | 'circuit.disconnected' | 'circuit.upgraded'>;

/** Units that leave inside one minimum period, at the monthly price that applies to them. */
interface Part {
  readonly period: MinimumPeriod;
  readonly daysLeft: number;
  readonly price: Price;
  readonly step: string;
}

function partOf(account: Account, circuit: Circuit, period: MinimumPeriod, units: Shape): Part {
  const { endsOn, clause, planId } = period;
  const lastRates = circuit.planId === planId ? undefined : period.lastRates;
  const price =
    lastRates === undefined
      ? account.price(account.basisOf(circuit), units)
      : account.price(lastRates.basis, units, 'monthly', account.pricing.book.editionOn(lastRates.on));
  const rates = lastRates === undefined ? "today's rates" : `the rates of the plan that it left on ${lastRates.on}`;
  const left = describeSpan(account.today, endsOn);
  const step = `The minimum period of ${clause} still runs for ${left}. It covers ${price.formula}, at ${rates}.`;
  return { period, daysLeft: billingDays(account.today, endsOn), price, step };
}

/**
 * Splits the leaving units by minimum period. They are the last that the circuit lists, and a unit that several periods
 * cover is charged once, for the one that ends last.
 */
function partsOf(account: Account, circuit: Circuit, leaving: Shape): Part[] {
  const periods = runningMinimumPeriods(account, circuit);
  if (periods.length === 0) return [];
  const first = circuit.shape.units - leaving.units;
  const edges = [...new Set(periods.flatMap(({ from, to }) => [Math.max(from, first), Math.max(to, first)]))];
  return edges
    .sort((a, b) => a - b)
    .flatMap((start, at) => {
      const end = edges[at + 1];
      const period = periods.find(({ from, to }) => from <= start && start < to);
      if (period === undefined || end === undefined) return [];
      return [partOf(account, circuit, period, unitsBetween(leaving, start - first, end - first))];
    })
    .filter(({ daysLeft }) => daysLeft > 0);
}

/** Units that leave service inside their minimum periods are charged, in one entry, for the months that are left. */
export function chargeMinimumPeriod(account: Account, circuit: Circuit, leaving: Shape, cause: Cause): void {
  const parts = partsOf(account, circuit, leaving);
  const [longest] = parts.toSorted((a, b) => b.daysLeft - a.daysLeft);
  if (longest === undefined) return;
  const { period, daysLeft } = longest;
  const rateDays = parts.reduce((sum, part) => sum.plus(part.price.total.times(part.daysLeft)), ZERO);
  const remainder = rateDays.div(DAYS_PER_MONTH);
  const formula = parts.map((part) => `${part.price.formula} x ${describeMonths(part.daysLeft)}`).join(' + ');

  const statedCost = 'unrecoveredCost' in cause ? cause.unrecoveredCost : undefined;
  const cost = period.isCappedByCost === true && statedCost !== undefined ? money(statedCost) : undefined;
  const isCapped = cost?.lt(remainder) === true;
  const remarks = [
    isCapped ? `${dollars(cost)} unrecovered cost; less than ${formula}` : formula,
    parts.map((part) => describeSpan(account.today, part.period.endsOn)).join(' and '),
    ...(cause.effectiveOn < account.today ? [`the disconnect of ${cause.effectiveOn} waited for notice`] : []),
  ];
  account.journal.charge(aboutCircuit(circuit), {
    kind: 'minimum-period-charge',
    clause: period.clause,
    price: {
      lines: parts.flatMap(({ price }) => price.lines),
      missing: distinct(parts.flatMap(({ price }) => price.missing)),
    },
    amount: isCapped ? cost : remainder,
    working: remarks.join('; '),
    steps: parts.map(({ step }) => step),
    details: { endsOn: period.endsOn, daysLeft, ...(isCapped && { unrecoveredCost: toRate(cost) }) },
    readings: ['thirty-day-month', ...(period.readings ?? [])],
  });
}
