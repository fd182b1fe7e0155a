import type { PlainDate } from '#calendar';
import type { Service } from '#contract';
import type { Content, Plan, RateBasis } from '#engine';
import { MONTHLY_EXTENSION } from '../month-to-month/rates.js';

// 2.11.1.1(A)
export const TERMS = [1, 3, 5];
const OTHER_TERMS: Partial<Record<Service, number[]>> = {
  'switched-ds3': [3, 5],
  'multichannel-video': [3],
  'switched-voice': [],
  'broadcast-video': [],
  ds1c: [],
  ds2: [],
  ds4: [],
};

export const termsFor = (service: Service): number[] => OTHER_TERMS[service] ?? TERMS;

export interface Ds3Order {
  /** How many DS3s have left this term early. */
  left: number;
  /** The shapes of those of them that the term began with. */
  readonly departed: string[];
  /** The ids of the DS3s on the plan that joined after the term began. */
  lateJoiners: string[];
}

export interface Opp extends Plan {
  /** The day from which its rates cannot rise. */
  protectedSince: PlainDate;
  ds3s: Ds3Order;
  longerTerm: { readonly termYears: number; readonly startsOn: PlainDate } | null;
  /** The liability for a term renewed today, which a circuit that joins before the day ends will lift. */
  owedUnlessJoined: {
    readonly on: PlainDate;
    readonly eventId: string;
    readonly circuitId: string;
    readonly content: Content;
  }[];
}

/** Today's rates for a term. An element with no OPP rate takes its month-to-month one. */
export const termRates = (termYears: number): RateBasis => ({
  tables: [{ plan: 'opp', termYears }, { plan: 'month-to-month' }],
  recurringClause: '2.11.1.1(A)',
  nonrecurringClause: '2.11.1.1(A)',
});

/** 2.11.1.1(A). [rate-protection] Decreases and zone restructures flow through; other increases do not. */
export function rateBasis(plan: Opp): RateBasis {
  if (plan.status === 'grace') return MONTHLY_EXTENSION;
  return { ...termRates(plan.termYears), protection: { since: plan.protectedSince, restructuresApply: true } };
}
