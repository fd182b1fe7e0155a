import type { ServiceRules } from '#engine';
import { checkOffer, noteEarlyCustomer } from './closed-offers.js';
import { minimumPeriodOf } from './minimum-period.js';
import { standardRates } from './rates.js';

/** What holds for a circuit before, without and after any plan. */
export const monthToMonth: ServiceRules = {
  rateBasis: standardRates,
  checkOffer,
  added(account, circuit, event): void {
    noteEarlyCustomer(account, circuit);
    circuit.minimumPeriod = minimumPeriodOf(circuit, event);
  },
};
