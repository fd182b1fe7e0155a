/**
 * This file gives the contract's names their labels, and formats figures. It imports only types from the contract,
 * which keeps zod out of the bundle.
 */
import type { Versions } from '#audit';
import type { EntryKind, PenaltyKind, PlanName } from '#contract';
import { groupThousands } from '#money';

const PENALTIES: Record<PenaltyKind, string> = {
  'shortfall-penalty': 'Shortfall penalty',
  'overage-charge': 'Overage charge',
  'commitment-reduction': 'Commitment reduction',
  'minimum-period-charge': 'Minimum period charge',
  'termination-liability': 'Termination liability',
};

export const CHARGES = {
  'monthly-charge': 'Monthly charge',
  'daily-charge': 'Daily charge',
  'nonrecurring-charge': 'Nonrecurring charge',
  ...PENALTIES,
  adjustment: 'Adjustment',
  unrated: 'Unrated',
};

export const KINDS: Record<EntryKind, string> = {
  ...CHARGES,
  'annual-review': 'Annual review',
  'monthly-review': 'Monthly review',
  'upgrade-review': 'Upgrade review',
  'plan-changed': 'Plan changed',
  notice: 'Notice',
  rejection: 'Rejection',
};

export const PLANS: Record<PlanName, string> = {
  'ds1-tvp': 'DS1 Term Volume',
  'ds1-ettvp': 'Eight- and Ten-Year DS1',
  'ds3-tvp': 'DS3 Term Volume',
  'ds1-tpp': 'DS1 Term Payment',
  opp: 'Optional Payment',
  'ds1-portability': 'Portability Commitment',
};

/** The plans that totals are split by. */
export const PLAN_KINDS = { ...PLANS, 'month-to-month': 'Month-to-month', withdrawn: 'Withdrawn plans' };

export const isPenalty = (kind: string): kind is PenaltyKind => kind in PENALTIES;

export const figure = (value: number): string => value.toLocaleString('en-US');
export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${figure(count)} ${count === 1 ? one : many}`;
export const dollars = (amount: string): string => groupThousands(amount).replace(/^(-?)/, '$1$$');

/** Formats `2024-01-31T09:30:00.000Z` as `2024-01-31 09:30:00 UTC`. */
export const instant = (time: string): string => `${time.slice(0, 10)} ${time.slice(11, 19)} UTC`;

/** Formats an object's fields as a list, such as `state OR, cdl secondary`. */
export const describeKeys = (keys: object): string =>
  Object.entries(keys)
    .map(([name, value]) => `${name} ${typeof value === 'object' ? JSON.stringify(value) : String(value)}`)
    .join(', ');

export const rulesNamed = ({ engine, rates }: Versions): string => `engine ${engine} and filed rates ${rates}`;
