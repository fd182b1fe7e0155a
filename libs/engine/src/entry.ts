import type { PlainDate } from '#calendar';
import type { EntryKind, Reading } from '#contract';
import type { Amount } from '#money';

/**
 * The part of an entry that does not say when, or for whom. Circuits with the same price share one object, so anything
 * derived from it can be cached by identity.
 */
export interface Content {
  readonly kind: EntryKind;
  readonly amount: Amount | null;
  readonly clause: string | null;
  readonly working: string;
  readonly details: Record<string, unknown>;
  readonly readings: Reading[];
}

/** An entry that the tariffs call for, before it has a place in a ledger. */
export interface DueEntry {
  readonly date: PlainDate;
  readonly planId: string | null;
  readonly circuitId: string | null;
  readonly eventId: string | null;
  readonly content: Content;
}

export interface Day {
  readonly date: PlainDate;
  readonly entries: DueEntry[];
}
