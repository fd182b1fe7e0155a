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
  /** How many DS3s have left the plan during this term. */
  left: number;
  /** Each DS3 that was on the plan when the term began and has since left, with the key of its last shape. */
  readonly departed: { readonly id: string; readonly shapeKey: string }[];
  /** The DS3s on the plan that joined after the term began. Each goes by its `eventId`, which a renaming keeps. */
  lateJoiners: string[];
}

/** A circuit's move to another OPP of the same length, with its entries for both outcomes of (E)(3). */
export interface EqualMove {
  readonly on: PlainDate;
  readonly eventId: string;
  readonly circuitId: string;
  readonly toPlanId: string;
  readonly owed: readonly Content[];
  readonly waived: readonly Content[];
}

export interface Opp extends Plan {
  /** The day from which the plan's rates cannot rise. */
  protectedSince: PlainDate;
  ds3s: Ds3Order;
  longerTerm: { readonly termYears: number; readonly startsOn: PlainDate } | null;
  /**
   * The liabilities from a renewal today for an equal term. They are posted at the day's end, unless a circuit joins
   * the plan first.
   */
  owedUnlessJoined: {
    readonly on: PlainDate;
    readonly eventId: string;
    readonly circuitId: string;
    readonly content: Content;
  }[];
  /** Today's moves off the plan whose liability depends on the rest of the day. */
  equalMoves: EqualMove[];
  /** The last day on which a circuit joined by `circuit.added`, as against a move. */
  lastAddedOn: PlainDate | null;
}

export const isOpp = (plan: Plan | undefined): plan is Opp => plan?.name === 'opp';

/** The OPP rates for a term, without rate protection. An element with no OPP rate takes its month-to-month rate. */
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
