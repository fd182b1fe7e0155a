import type { BillingEvent } from '#contract';
import { Engine, type Tariffs } from '#engine';
import { ds1Ettvp } from './ds1-ettvp/index.js';
import { ds1Portability } from './ds1-portability/index.js';
import { ds1Tpp } from './ds1-tpp/index.js';
import { ds1Tvp } from './ds1-tvp/index.js';
import { ds3Tvp } from './ds3-tvp/index.js';
import { monthToMonth } from './month-to-month/index.js';
import { opp } from './opp/index.js';

export const TARIFFS: Tariffs = {
  plans: [ds1Tvp, ds1Ettvp, ds3Tvp, ds1Tpp, opp, ds1Portability],
  services: monthToMonth,
};

/**
 * Creates the engine for the filed tariffs. `generalEvents` are the events of the account `*`, which hold for every
 * account.
 */
export const createEngine = (generalEvents: readonly BillingEvent[] = []): Engine => new Engine(TARIFFS, generalEvents);
