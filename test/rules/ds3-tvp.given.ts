import { enroll, existing, publish } from './given.js';

// Secondary, with electronics. 5 or 7 years: $990 from 20 SALs, $975 from 50, $950 from 150. 3 years: $1,025, $1,000, $975.
// Without electronics, 5 years: $792 from 20, $780 from 50.
export const START = '2015-01-01';
export const tvp = (termYears, commitment, fields?) => enroll(START, 'ds3-tvp', termYears, { commitment, ...fields });
export const ds3 = (quantity = 1, keys?) => ({
  element: 'sal',
  cdl: 'secondary',
  electronics: true,
  quantity,
  ...keys,
});
export const BARE = { electronics: false };
/** Installed SALs that name no plan. */
export const sals = (quantity, id = 'c', { on = START, keys = {}, ...fields } = {}) =>
  existing(on, id, 'ds3', ds3(quantity, keys), { planId: undefined, ...fields });
export const reprice = (on, monthly, fields?) => publish(on, { plan: 'ds3-tvp', electronics: true, monthly }, fields);
export const changes = (ledger) => ledger.details('plan-changed', 'reason', 'commitment').slice(1);
export const reviews = (ledger) => ledger.details('annual-review', 'verdict', 'minimum', 'counted');
export const liability = (ledger) => ledger.amounts('termination-liability');
