import type { PlainDate } from '#calendar';
import type { Reading } from '#contract';
import type { RateBasis } from './price.js';
import type { Shape } from './shape.js';

export interface MinimumPeriod {
  readonly endsOn: PlainDate;
  readonly clause: string;
  readonly readings?: Reading[];
  /** The plan that set it, if one did. */
  readonly planId?: string;
  /** Whether a lower unrecovered cost replaces the charge. */
  readonly isCappedByCost?: boolean;
  /** The rates of the plan that set it, on the day that the circuit left that plan. */
  readonly lastRates?: { readonly basis: RateBasis; readonly on: PlainDate };
}

/** A circuit in service. An id that is used again makes a new one. */
export interface Circuit {
  readonly id: string;
  /** The event that added it. */
  readonly eventId: string;
  readonly addedOn: PlainDate;
  readonly establishedOn: PlainDate;
  shape: Shape;
  planId: string | null;
  readonly acna: string | undefined;
  minimumPeriod: MinimumPeriod | undefined;
  /** What few circuits have. */
  traits: CircuitTraits | undefined;
}

export interface CircuitTraits {
  readonly ds1Equivalents?: number;
  readonly sharedWith?: string;
  readonly isBilledDaily?: boolean;
  /** It is on a plan, but bills as if it were on none. */
  readonly isWithheld?: boolean;
  /** Dates that plans note on a circuit, which stay with it when it leaves them. */
  readonly marks?: Readonly<Record<string, PlainDate>>;
}

export function markCircuit(circuit: Circuit, name: string, date: PlainDate): void {
  circuit.traits = { ...circuit.traits, marks: { ...circuit.traits?.marks, [name]: date } };
}

export const markOn = (circuit: Circuit, name: string): PlainDate | undefined => circuit.traits?.marks?.[name];

/** Orders by id, the same way in every locale. */
export const byId = (a: { id: string }, b: { id: string }): number => (a.id < b.id ? -1 : Number(a.id > b.id));
