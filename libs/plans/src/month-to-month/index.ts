import type { ServiceRules } from '#engine';
import { checkOffer, noteEarlyCustomer } from './closed-offers.js';
import { minimumPeriodOf } from './minimum-period.js';
import { standardRates } from './rates.js';

/**
 * The rules that hold for a circuit apart from any plan: its month-to-month rates, closed offers and minimum period.
 */
export const monthToMonth: ServiceRules = {
  rateBasis: standardRates,
  checkOffer,
  added(account, circuit, event): void {
    noteEarlyCustomer(account, circuit);
    circuit.minimumPeriod = minimumPeriodOf(circuit, event);
  },
};
