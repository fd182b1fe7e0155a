import type { DatedEvent, EventOf } from '#contract';
import type { AccountAggregate } from './account.js';
import { checkMove } from './circuit-events.js';
import type { Circuit } from './circuit.js';
import { denialOf } from './denial.js';
import { delayOf } from './plan-events.js';
import type { Plan } from './plan.js';
import type { LeavingEvent } from './rules.js';

/** Whether an event takes its circuit off the plan today. A denied move and a disconnect that must wait do not. */
function leavesToday(account: AccountAggregate, plan: Plan, circuit: Circuit, event: LeavingEvent): boolean {
  if (circuit.planId !== plan.id) return false;
  if (event.type === 'circuit.moved') return denialOf(() => checkMove(account, circuit, event.planId)) === undefined;
  return event.type === 'circuit.upgraded' || delayOf(account, plan, event) === undefined;
}

/** Tells which circuit each of a day's events will be about, once the renamings among them have applied. */
function circuitsMeant(account: AccountAggregate, events: readonly DatedEvent[]): Map<DatedEvent, Circuit> {
  const waited = new Set<DatedEvent>([...account.postponed].map(({ event }) => event));
  const holders = new Map<string, Circuit | undefined>();
  const holderOf = (id: string): Circuit | undefined => (holders.has(id) ? holders.get(id) : account.circuits.get(id));
  const added = new Set<string>();
  const meant = new Map<DatedEvent, Circuit>();
  for (const event of events) {
    if (!('circuitId' in event) || typeof event.circuitId !== 'string') continue;
    // A disconnect that has waited follows its circuit, whatever that is renamed to.
    const circuit = waited.has(event) ? account.circuits.get(event.circuitId) : holderOf(event.circuitId);
    if (circuit === undefined) {
      if (event.type === 'circuit.added') added.add(event.circuitId);
      continue;
    }
    if (event.type === 'circuit.renamed') {
      if (added.has(event.newCircuitId) || holderOf(event.newCircuitId) !== undefined) continue;
      holders.set(event.circuitId, undefined).set(event.newCircuitId, circuit);
    }
    meant.set(event, circuit);
  }
  return meant;
}

/**
 * Picks the events that go ahead of a cancellation: all those of the circuits that leave the plan first. The plan's
 * rules then apply to these circuits, and the cancellation prices only the rest.
 */
export function eventsAheadOf<Event extends DatedEvent>(
  account: AccountAggregate,
  cancellation: EventOf<'plan.cancelled'>,
  waiting: Iterable<Event>,
): Event[] {
  const plan = account.plans.get(cancellation.planId);
  if (plan === undefined || delayOf(account, plan, cancellation) !== undefined) return [];
  const { leavesFirst = [] } = account.rulesOf(plan);
  const isLeaving = (event: DatedEvent): event is LeavingEvent => leavesFirst.some((type) => type === event.type);
  const events = [...waiting];
  const meant = circuitsMeant(account, events);
  const leavers = new Set<Circuit>();
  for (const [event, circuit] of meant)
    if (isLeaving(event) && leavesToday(account, plan, circuit, event)) leavers.add(circuit);
  // Another circuit's renaming goes ahead too, if it frees an id that one of these takes.
  const taken = new Set<string>();
  const ahead = new Set<DatedEvent>();
  for (const [event, circuit] of [...meant].reverse()) {
    const isRenaming = event.type === 'circuit.renamed';
    if (!leavers.has(circuit) && !(isRenaming && taken.has(event.circuitId))) continue;
    if (isRenaming) taken.add(event.newCircuitId);
    ahead.add(event);
  }
  return events.filter((event) => ahead.has(event));
}
