// The checks share these views of a log, so that each is built once, and only if a check needs it.
import { idsVoidedBy, isDated, type BillingEvent, type DatedEvent } from '#contract';
import type { Arrival } from './facts.js';

const NAMED_IN_A_MESSAGE = 3;
const ENVELOPE = new Set(['id', 'meta', 'supersedes']);

/** What an event orders, as text. Two events with the same text differ only in `id`, `meta` and `supersedes`. */
export const contentOf = (event: BillingEvent): string =>
  JSON.stringify(event, (name, value: unknown) => {
    if (ENVELOPE.has(name) || value === null) return undefined;
    if (typeof value !== 'object' || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });

export const circuitIdOf = (event: BillingEvent): string | undefined =>
  'circuitId' in event ? (event.circuitId ?? undefined) : undefined;

export const newIdOf = (event: BillingEvent): string | undefined =>
  event.type === 'circuit.renamed' ? event.newCircuitId : undefined;

/** Names the circuit that an event is about, or else its plan. */
export function subjectOf(event: BillingEvent): string | undefined {
  const circuitId = circuitIdOf(event);
  if (circuitId !== undefined) return `circuit ${circuitId}`;
  return 'planId' in event && typeof event.planId === 'string' ? `plan ${event.planId}` : undefined;
}

export const idsOf = (events: readonly BillingEvent[]): string[] => events.map(({ id }) => id);

/** Lists ids for a message: `a`, `a and b`, or `a, b, c and 7 more`. */
export function listed(ids: readonly string[]): string {
  const rest = ids.length - NAMED_IN_A_MESSAGE;
  const parts = rest > 0 ? [...ids.slice(0, NAMED_IN_A_MESSAGE), `${rest} more`] : ids;
  return parts.length < 2 ? parts.join('') : `${parts.slice(0, -1).join(', ')} and ${parts.slice(-1).join('')}`;
}

export class History {
  readonly events: readonly BillingEvent[];
  readonly inForce: readonly DatedEvent[];
  /** The events that void or supersede another, in order of arrival. */
  readonly corrections: readonly BillingEvent[];
  private readonly voided: ReadonlySet<string>;
  private positions: Map<string, number> | undefined;
  private readonly contentsByType = new Map<string, Set<string>>();

  constructor(readonly arrivals: readonly Arrival[]) {
    this.events = arrivals.map(({ event }) => event);
    this.corrections = this.events.filter((event) => event.supersedes !== undefined || event.type === 'event.voided');
    this.voided = new Set(this.corrections.flatMap(idsVoidedBy));
    const dated = this.events.filter(isDated);
    this.inForce = this.voided.size === 0 ? dated : dated.filter((event) => !this.isVoided(event));
  }

  event(id: string | undefined): BillingEvent | undefined {
    return id === undefined ? undefined : this.events[this.positionOf(id)];
  }

  isVoided({ id }: BillingEvent): boolean {
    return this.voided.has(id);
  }

  arrivedBefore(a: BillingEvent, b: BillingEvent): boolean {
    return this.positionOf(a.id) < this.positionOf(b.id);
  }

  /** Whether an event in force orders the same as this one. That is how an event that was lost is brought back. */
  isSentAgain(lost: BillingEvent): boolean {
    let contents = this.contentsByType.get(lost.type);
    if (contents === undefined) {
      contents = new Set(this.inForce.filter(({ type }) => type === lost.type).map(contentOf));
      this.contentsByType.set(lost.type, contents);
    }
    return contents.has(contentOf(lost));
  }

  private positionOf(id: string): number {
    this.positions ??= new Map(this.events.map((event, at) => [event.id, at]));
    return this.positions.get(id) ?? -1;
  }
}
