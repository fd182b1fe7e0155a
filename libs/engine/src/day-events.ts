import type { PlainDate } from '#calendar';
import { idsVoidedBy, isDated, type BillingEvent, type DatedEvent } from '#contract';
import type { AccountAggregate } from './account.js';
import type { AdjustingEvent } from './adjustments.js';
import {
  addCircuit,
  changeCircuit,
  disconnectCircuit,
  moveCircuit,
  rearrangeCircuit,
  renameCircuit,
  upgradeCircuit,
} from './circuit-events.js';
import { byId } from './circuit.js';
import { denialOf, type Denial } from './denial.js';
import { eventsAheadOf } from './leaving-first.js';
import { applyToPlan, clauseFor, enrollPlan } from './plan-events.js';

/**
 * An event that the fold plays on its day. Publications and choices of readings are looked up by date instead, and a
 * description changes no bill.
 */
export type PlayedEvent = Exclude<DatedEvent, { type: 'rates.published' | 'readings.chosen' | 'account.described' }>;

/** An event that changes the account's plans or circuits. */
export type AccountEvent = Exclude<PlayedEvent, AdjustingEvent>;

export const isPlayed = (event: DatedEvent): event is PlayedEvent =>
  event.type !== 'rates.published' && event.type !== 'readings.chosen' && event.type !== 'account.described';

const ORDER_IN_DAY: Record<AccountEvent['type'], number> = {
  'plan.enrolled': 1,
  'term.increased': 2,
  'plan.renewed': 3,
  'plan.extended': 4,
  'notice.received': 5,
  'commitment.changed': 6,
  'plan.cancelled': 7,
  'circuit.added': 8,
  'circuit.renamed': 9,
  'circuit.changed': 10,
  'circuit.moved': 11,
  'circuit.rearranged': 12,
  'circuit.upgraded': 13,
  'circuit.disconnected': 14,
};

/**
 * Drops the voids, the clearings of findings, and the events that are voided or superseded. A void cannot be undone,
 * and an event that is itself voided still supersedes the one that it names.
 */
export function eventsInForce(events: readonly BillingEvent[]): DatedEvent[] {
  const voided = new Set(events.flatMap(idsVoidedBy));
  return events.filter((event): event is DatedEvent => isDated(event) && !voided.has(event.id));
}

export function groupByDay(events: readonly DatedEvent[], after: PlainDate): Map<PlainDate, PlayedEvent[]> {
  const days = new Map<PlainDate, PlayedEvent[]>();
  for (const event of events) {
    if (!isPlayed(event) || event.effectiveOn <= after) continue;
    const day = days.get(event.effectiveOn);
    if (day === undefined) days.set(event.effectiveOn, [event]);
    else day.push(event);
  }
  return days;
}

function apply(account: AccountAggregate, event: AccountEvent, isLastTry: boolean): void {
  if (event.type === 'circuit.added') addCircuit(account, event, isLastTry);
  else if (event.type === 'circuit.renamed') renameCircuit(account, event);
  else if (event.type === 'circuit.changed') changeCircuit(account, event);
  else if (event.type === 'circuit.moved') moveCircuit(account, event);
  else if (event.type === 'circuit.rearranged') rearrangeCircuit(account, event);
  else if (event.type === 'circuit.upgraded') upgradeCircuit(account, event);
  else if (event.type === 'circuit.disconnected') disconnectCircuit(account, event);
  else if (event.type === 'plan.enrolled') enrollPlan(account, event);
  else applyToPlan(account, event);
}

function attempt(account: AccountAggregate, event: AccountEvent, isLastTry: boolean): Denial | undefined {
  return denialOf(() => {
    apply(account, event, isLastTry);
  });
}

export const byTypeAndId = (a: AccountEvent, b: AccountEvent): number =>
  ORDER_IN_DAY[a.type] - ORDER_IN_DAY[b.type] || byId(a, b);

/**
 * Yields a day's events by type and then by id, except that circuits may leave a plan ahead of its cancellation. Which
 * do depends on the events before it, so the caller must apply each event before it asks for the next.
 */
function* inOrder(account: AccountAggregate, events: readonly AccountEvent[]): Generator<AccountEvent> {
  const sorted = events.toSorted(byTypeAndId);
  if (!sorted.some(({ type }) => type === 'plan.cancelled')) return yield* sorted;
  const waiting = new Set(sorted);
  for (const event of waiting) {
    for (const early of event.type === 'plan.cancelled' ? eventsAheadOf(account, event, waiting) : []) {
      waiting.delete(early);
      yield early;
    }
    yield event;
  }
}

/**
 * Applies a day's events in order. An event that is denied gets a second try after the others, since it
 * may depend on one of them. If it is denied again, it is rejected.
 */
export function applyEvents(account: AccountAggregate, events: readonly AccountEvent[]): void {
  const { journal } = account;
  const denied: [AccountEvent, Denial][] = [];
  for (const event of inOrder(account, events)) {
    journal.eventId = event.id;
    const denial = attempt(account, event, false);
    if (denial !== undefined) denied.push([event, denial]);
  }
  for (const [event, firstDenial] of denied.sort(([a], [b]) => byTypeAndId(a, b))) {
    journal.eventId = event.id;
    const denial = firstDenial.isFinal ? firstDenial : attempt(account, event, true);
    if (denial === undefined) continue;
    const planId = 'planId' in event ? (event.planId ?? null) : null;
    journal.reject(
      { planId, circuitId: 'circuitId' in event ? event.circuitId : null },
      denial,
      clauseFor(account, event),
    );
  }
  journal.eventId = null;
}
