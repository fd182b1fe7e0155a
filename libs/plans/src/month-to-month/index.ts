import type { ServiceRules } from '#engine';
import { standardRates } from './rates.js';

export const monthToMonth: ServiceRules = {
  rateBasis: standardRates,
  checkOffer: () => undefined,
  added: () => undefined,
};
