import type { Circuit, RateBasis } from '#engine';
import { isClosedDs3 } from './closed-offers.js';

const monthToMonthUnder = (clause: string): RateBasis => ({
  tables: [{ plan: 'month-to-month' }],
  recurringClause: clause,
  nonrecurringClause: clause,
});

// The first three of these clauses refer to month-to-month rates that are not on the filed pages. Such circuits are
// unrated until the carrier publishes the rates.
const DS1_SAL = monthToMonthUnder('5.6.14(B)');
const DS3_SAL = monthToMonthUnder('5.6.19(I)');
const CIRCUIT_TERMINATION = monthToMonthUnder('7.2.1(G)(11)');
export const ACCESS_SERVICE = monthToMonthUnder('2.11.1');

/**
 * 2.11.1.1(G): an element is billed at its monthly extension rate if it has one, and otherwise month-to-month. Monthly
 * extension only continues a service, so it has no installation charge of its own.
 */
export const MONTHLY_EXTENSION: RateBasis = {
  ...monthToMonthUnder('2.11.1.1(G)'),
  tables: [{ plan: 'monthly-extension' }, { plan: 'month-to-month' }],
  nonrecurringTables: ACCESS_SERVICE.tables,
};

/** The rates of a circuit on no plan. */
export function standardRates(circuit: Circuit): RateBasis {
  const { shape } = circuit;
  if (shape.tariff === 'access-service') return isClosedDs3(circuit) ? MONTHLY_EXTENSION : ACCESS_SERVICE;
  if (shape.tariff === 'term-payment') return CIRCUIT_TERMINATION;
  return shape.service === 'ds1' ? DS1_SAL : DS3_SAL;
}
