import type { PlainDate } from '#calendar';
import { idsVoidedBy, type BillingEvent, type DatedEvent } from '#contract';
import type { Account } from './account.js';
import {
  addCircuit,
  changeCircuit,
  disconnectCircuit,
  moveCircuit,
  rearrangeCircuit,
  upgradeCircuit,
} from './circuit-events.js';
import { byId } from './circuit.js';
import { denialOf, type Denial } from './denial.js';
import { applyToPlan, clauseFor, enrollPlan } from './plan-events.js';

/** Publications come first in the day, from the rate book. */
export type AccountEvent = Exclude<DatedEvent, { type: 'rates.published' }>;

const ORDER_IN_DAY: Record<AccountEvent['type'], number> = {
  'plan.enrolled': 1,
  'term.increased': 2,
  'plan.renewed': 3,
  'plan.extended': 4,
  'notice.received': 5,
  'commitment.changed': 6,
  'plan.cancelled': 7,
  'circuit.added': 8,
  'circuit.changed': 9,
  'circuit.moved': 10,
  'circuit.rearranged': 11,
  'circuit.upgraded': 12,
  'circuit.disconnected': 13,
};

/** One account's events less those voided or superseded. A void cannot be voided, and a voided event still supersedes. */
export function eventsInForce(events: readonly BillingEvent[]): DatedEvent[] {
  const voided = new Set(events.flatMap(idsVoidedBy));
  return events.filter((event): event is DatedEvent => event.type !== 'event.voided' && !voided.has(event.id));
}

export function groupByDay(events: readonly DatedEvent[], after: PlainDate): Map<PlainDate, AccountEvent[]> {
  const days = new Map<PlainDate, AccountEvent[]>();
  for (const event of events) {
    if (event.type === 'rates.published' || event.effectiveOn <= after) continue;
    const day = days.get(event.effectiveOn);
    if (day === undefined) days.set(event.effectiveOn, [event]);
    else day.push(event);
  }
  return days;
}

function apply(account: Account, event: AccountEvent, isLastTry: boolean): void {
  if (event.type === 'circuit.added') addCircuit(account, event, isLastTry);
  else if (event.type === 'circuit.changed') changeCircuit(account, event);
  else if (event.type === 'circuit.moved') moveCircuit(account, event);
  else if (event.type === 'circuit.rearranged') rearrangeCircuit(account, event);
  else if (event.type === 'circuit.upgraded') upgradeCircuit(account, event);
  else if (event.type === 'circuit.disconnected') disconnectCircuit(account, event);
  else if (event.type === 'plan.enrolled') enrollPlan(account, event);
  else applyToPlan(account, event);
}

function attempt(account: Account, event: AccountEvent, isLastTry: boolean): Denial | undefined {
  return denialOf(() => {
    apply(account, event, isLastTry);
  });
}

/** Applies a day's events by type and then by id, gives those that cannot apply one more try, and rejects the rest. */
export function applyEvents(account: Account, events: readonly AccountEvent[]): void {
  const { journal } = account;
  const denied: [AccountEvent, Denial][] = [];
  for (const event of events.toSorted((a, b) => ORDER_IN_DAY[a.type] - ORDER_IN_DAY[b.type] || byId(a, b))) {
    journal.eventId = event.id;
    const denial = attempt(account, event, false);
    if (denial !== undefined) denied.push([event, denial]);
  }
  for (const [event, firstDenial] of denied) {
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
