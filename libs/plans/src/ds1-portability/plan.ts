import type { PlainDate } from '#calendar';
import {
  lowestUnitOf,
  shapeOf,
  unitsOf,
  type Account,
  type Circuit,
  type Content,
  type Plan,
  type Price,
} from '#engine';
import { ACCESS_SERVICE } from '../month-to-month/rates.js';

// 2.11.1.1(D), (D)(2)
export const TERMS = [3, 5];
export const LEAST_TERMINATIONS = 40;

export interface Portability extends Plan {
  commitment: number;
  /** The commitment before this month's first decrease; null if there has been none. */
  beforeDecrease: number | null;
  nextReviewOn: PlainDate;
  /**
   * The overage charge from the latest review. It is posted on `dueOn`, unless the ceiling covers `counted` by then.
   */
  overage: { readonly dueOn: PlainDate; readonly counted: number; readonly contents: Content[] } | null;
}

export function ds1TerminationsIn(shapes: Account['shapes']): number {
  let terminations = 0;
  for (const [shape, circuits] of shapes)
    if (shape.service === 'ds1') terminations += unitsOf(shape, 'channel-termination') * circuits;
  return terminations;
}

const ZONE_1_TERMINATION = shapeOf('ds1', [{ element: 'channel-termination', zone: 1, quantity: 1 }]);

/** 2.11.1.1(D)(3), (5): every charge uses the current Zone 1 month-to-month rates for one channel termination. */
export const zoneOneRate = (account: Account, frequency: 'monthly' | 'nonrecurring'): Price =>
  lowestUnitOf(account.price(ACCESS_SERVICE, ZONE_1_TERMINATION, frequency));

/** 2.11.1.1(D): while the commitment runs, a DS1 leaves its OPP free of termination liability. */
export const waivesLiability = (account: Account, { shape }: Circuit): boolean =>
  shape.service === 'ds1' && account.runningPlans('ds1-portability').length > 0;
