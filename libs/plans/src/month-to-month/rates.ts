import type { Circuit, RateBasis } from '#engine';

const monthToMonthUnder = (clause: string): RateBasis => ({
  tables: [{ plan: 'month-to-month' }],
  recurringClause: clause,
  nonrecurringClause: clause,
});

// The first three clauses speak of month-to-month service, but its rates are not on the filed pages.
const DS1_SAL = monthToMonthUnder('5.6.14(B)');
const DS3_SAL = monthToMonthUnder('5.6.19(I)');
const CIRCUIT_TERMINATION = monthToMonthUnder('7.2.1(G)(11)');
export const ACCESS_SERVICE = monthToMonthUnder('2.11.1');

/** The rates of a circuit on no plan. */
export function standardRates({ shape }: Circuit): RateBasis {
  if (shape.tariff === 'access-service') return ACCESS_SERVICE;
  if (shape.tariff === 'term-payment') return CIRCUIT_TERMINATION;
  return shape.service === 'ds1' ? DS1_SAL : DS3_SAL;
}
