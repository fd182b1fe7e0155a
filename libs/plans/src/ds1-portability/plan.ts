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
  nextReviewOn: PlainDate;
  /** The charge fixed at the latest review, unless the commitment covers `counted` by its deadline. */
  overage: { readonly dueOn: PlainDate; readonly counted: number; readonly contents: Content[] } | null;
}

export const ds1TerminationsOf = ({ shape }: Circuit): number =>
  shape.service === 'ds1' ? unitsOf(shape, 'channel-termination') : 0;

const ZONE_1_TERMINATION = shapeOf('ds1', [{ element: 'channel-termination', zone: 1, quantity: 1 }]);

/** 2.11.1.1(D)(3), (5): every charge rests on the prevailing Zone 1 month-to-month rates for one channel termination. */
export const zoneOneRate = (account: Account, frequency: 'monthly' | 'nonrecurring'): Price =>
  lowestUnitOf(account.price(ACCESS_SERVICE, ZONE_1_TERMINATION, frequency));
