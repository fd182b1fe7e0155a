import { billingDays, DAYS_PER_MONTH, describeMonths } from '#calendar';
import { dollars, money, toRate } from '#money';
import type { Account } from './account.js';
import type { Circuit, MinimumPeriod } from './circuit.js';
import { aboutCircuit } from './journal.js';
import type { Price } from './price.js';
import type { Shape } from './shape.js';

export function runningMinimumPeriod(account: Account, circuit: Circuit): MinimumPeriod | undefined {
  const period = circuit.minimumPeriod;
  return period !== undefined && account.today < period.endsOn ? period : undefined;
}

function monthlyPrice(account: Account, circuit: Circuit, { planId, lastRates }: MinimumPeriod, shape: Shape): Price {
  if (lastRates === undefined || circuit.planId === planId) return account.price(account.basisOf(circuit), shape);
  return account.price(lastRates.basis, shape, 'monthly', account.pricing.book.editionOn(lastRates.on));
}

/** Units that leave service inside their minimum period owe its remaining months. */
export function chargeMinimumPeriod(account: Account, circuit: Circuit, shape: Shape, unrecoveredCost?: string): void {
  const period = runningMinimumPeriod(account, circuit);
  const daysLeft = period === undefined ? 0 : billingDays(account.today, period.endsOn);
  if (period === undefined || daysLeft === 0) return;
  const price = monthlyPrice(account, circuit, period, shape);
  const remainder = price.total.times(daysLeft).div(DAYS_PER_MONTH);
  const working = `${price.formula} x ${describeMonths(daysLeft)}`;
  const cost = period.isCappedByCost === true && unrecoveredCost !== undefined ? money(unrecoveredCost) : undefined;
  const isCapped = cost?.lt(remainder) === true;
  account.journal.charge(aboutCircuit(circuit), {
    kind: 'minimum-period-charge',
    clause: period.clause,
    price,
    amount: isCapped ? cost : remainder,
    working: isCapped ? `${dollars(cost)} unrecovered cost; less than ${working}` : working,
    details: { endsOn: period.endsOn, daysLeft, ...(isCapped && { unrecoveredCost: toRate(cost) }) },
    readings: ['thirty-day-month', ...(period.readings ?? [])],
  });
}
