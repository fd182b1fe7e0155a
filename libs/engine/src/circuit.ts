import type { PlainDate } from '#calendar';
import type { Reading } from '#contract';
import type { RateBasis } from './price.js';
import type { Shape } from './shape.js';

export interface MinimumPeriod {
  readonly endsOn: PlainDate;
  readonly clause: string;
  readonly readings?: Reading[];
  /** The plan that imposed the period, if a plan did. */
  readonly planId?: string;
  /** Whether the carrier's unrecovered cost is charged instead, when that is lower. */
  readonly isCappedByCost?: boolean;
  /**
   * The period outlasts the plan that imposed it. It is then priced at that plan's rates on the day the circuit left.
   */
  readonly lastRates?: { readonly basis: RateBasis; readonly on: PlainDate };
}

/** A minimum period that covers only some units: those listed from position `from` (the first is 0) to before `to`. */
export interface UnitPeriod extends MinimumPeriod {
  readonly from: number;
  readonly to: number;
}

/** A circuit in service. If its id is used again after a disconnect, that is a new circuit. */
export interface Circuit {
  id: string;
  /** The event that added it. Unlike `id`, it identifies the circuit for all its life. */
  readonly eventId: string;
  readonly addedOn: PlainDate;
  readonly establishedOn: PlainDate;
  shape: Shape;
  planId: string | null;
  readonly acna: string | undefined;
  /** The period of the whole circuit. Units that were added later may have their own, in `traits.unitPeriods`. */
  minimumPeriod: MinimumPeriod | undefined;
  /** Fields that few circuits have. They are kept apart so that a snapshot need not store them for the rest. */
  traits: CircuitTraits | undefined;
}

export interface CircuitTraits {
  readonly ds1Equivalents?: number;
  readonly sharedWith?: string;
  readonly isBilledDaily?: boolean;
  /** Whether the circuit is billed month-to-month although it is on a plan. See `PlanRules.withholding`. */
  readonly isWithheld?: boolean;
  readonly unitPeriods?: readonly UnitPeriod[];
  /** Named dates that rules record on the circuit. They stay with it when it leaves a plan. */
  readonly marks?: Readonly<Record<string, PlainDate>>;
}

export function markCircuit(circuit: Circuit, name: string, date: PlainDate): void {
  circuit.traits = { ...circuit.traits, marks: { ...circuit.traits?.marks, [name]: date } };
}

export const markOn = (circuit: Circuit, name: string): PlainDate | undefined => circuit.traits?.marks?.[name];

/** Orders by id, the same way in every locale. */
export const byId = (a: { id: string }, b: { id: string }): number => (a.id < b.id ? -1 : Number(a.id > b.id));
