import { addDays } from '#calendar';
import { tariffOf, type DatedEvent, type EventOf } from '#contract';
import { describeUnits, shapeOf, unpairedUnits, type Circuit, type Engine, type Shape } from '#engine';
import { groupBy } from '#outlook';
import type { Doubt } from './finding.js';
import { foldThrough } from './fold-through.js';
import { circuitIdOf, listed, newIdOf } from './history.js';

type Change = EventOf<'circuit.changed'>;

/** For each shape that a circuit was ordered in, its two earliest orders. One of them may be the change in question. */
function firstOrdersOf(ofCircuit: readonly DatedEvent[]): [Shape, DatedEvent[]][] {
  const orders = ofCircuit.filter((event) => 'elements' in event);
  orders.sort((a, b) => Number(a.effectiveOn > b.effectiveOn) - Number(a.effectiveOn < b.effectiveOn));
  // Only the number of units of each element counts, so orders that differ in miles or zones are alike.
  const unitsIn = ({ elements }: (typeof orders)[number]): string =>
    elements.map(({ element, quantity }) => `${quantity} ${element}`).join();
  return [...groupBy(orders, unitsIn).values()].map((alike) => [
    shapeOf('ds1', alike[0]?.elements ?? []),
    alike.slice(0, 2),
  ]);
}

/** Whether a change lists units that some earlier order for its circuit lacks. A renamed circuit may have no order. */
function mayGain(change: Change, firstOrders: readonly [Shape, DatedEvent[]][]): boolean {
  const shape = shapeOf('ds1', change.elements);
  const earlier = firstOrders.filter(([, orders]) =>
    orders.some((event) => event !== change && event.effectiveOn <= change.effectiveOn),
  );
  return earlier.length === 0 || earlier.some(([other]) => unpairedUnits(shape, other) !== undefined);
}

/**
 * Keeps the events that decide whether some circuits are on an OPP: those of plans, of the circuits under any of their
 * ids, and of the facilities that they share. One multichannel video circuit can open the offer for another.
 */
function eventsBehind(inForce: readonly DatedEvent[], circuitIds: Iterable<string>): DatedEvent[] {
  const needs = groupBy(
    inForce.flatMap((event) => {
      if (event.type === 'circuit.renamed')
        return [
          { id: event.newCircuitId, other: event.circuitId },
          { id: event.circuitId, other: event.newCircuitId },
        ];
      return event.type === 'circuit.added' && event.sharedWith !== undefined
        ? [{ id: event.circuitId, other: event.sharedWith }]
        : [];
    }),
    ({ id }) => id,
  );
  const kept = new Set<string | undefined>([undefined, ...circuitIds]);
  for (const id of kept) for (const { other } of needs.get(id ?? '') ?? []) kept.add(other);
  return inForce.filter(
    (event) =>
      kept.has(circuitIdOf(event)) || (event.type === 'circuit.added' && event.service === 'multichannel-video'),
  );
}

/** 2.11.1.1(E): more service on a running OPP belongs month-to-month, on another OPP or in a new term. */
export function oppUnitsAdded(inForce: readonly DatedEvent[], engine: Engine): Doubt[] {
  const changes = inForce
    .filter((event) => event.type === 'circuit.changed')
    .filter(({ elements }) => tariffOf(elements[0]?.element) === 'access-service');
  if (changes.length === 0 || !inForce.some((event) => event.type === 'plan.enrolled' && event.plan === 'opp'))
    return [];
  const changed = new Set<string | undefined>(changes.map(({ circuitId }) => circuitId));
  const eventsOf = groupBy(
    inForce.filter((event) => changed.has(circuitIdOf(event))),
    circuitIdOf,
  );
  const firstOrders = new Map([...eventsOf].map(([id, events]) => [id, firstOrdersOf(events)]));
  // The orders under an id that a circuit was renamed to may be those of an earlier holder.
  const newIds = new Set(inForce.map(newIdOf));
  const suspects = changes.filter(
    (change) => newIds.has(change.circuitId) || mayGain(change, firstOrders.get(change.circuitId) ?? []),
  );
  if (suspects.length === 0) return [];

  const events = eventsBehind(
    inForce,
    suspects.map(({ circuitId }) => circuitId),
  );
  const enrolledOn = new Set(
    events.flatMap((event) => (event.type === 'plan.enrolled' ? event.effectiveOn + event.planId : [])),
  );
  const fold = engine.fold(events, undefined, { isMetered: false });
  const circuitsNamed = (ids: readonly string[]): Readonly<Circuit>[] => ids.flatMap((id) => fold.circuit(id) ?? []);
  const renamingsOn = groupBy(
    events.filter((event) => event.type === 'circuit.renamed'),
    ({ effectiveOn }) => effectiveOn,
  );
  const days = [...groupBy(suspects, ({ effectiveOn }) => effectiveOn)].sort(([a], [b]) => (a < b ? -1 : 1));
  return days.flatMap(([day, ofDay]) => {
    foldThrough(fold, addDays(day, -1));
    const changesOf = groupBy(ofDay, ({ circuitId }) => circuitId);
    const idsBefore = [...changesOf.keys(), ...(renamingsOn.get(day) ?? []).map(({ circuitId }) => circuitId)];
    const before = new Map(circuitsNamed(idsBefore).map(({ eventId, shape }) => [eventId, shape]));
    foldThrough(fold, day);
    return circuitsNamed([...changesOf.keys()].sort()).flatMap(({ id, eventId, shape, planId }): Doubt[] => {
      const [eventIds, earlier] = [changesOf.get(id)?.map((change) => change.id), before.get(eventId)];
      if (eventIds === undefined || earlier === undefined || planId === null) return [];
      const [plan, gained] = [fold.plan(planId), unpairedUnits(shape, earlier)];
      if (gained === undefined || plan?.plan !== 'opp' || plan.status !== 'active') return [];
      if (plan.termStart === day || enrolledOn.has(day + planId)) return [];
      const units = gained.items.map(({ quantity, element }) => describeUnits(quantity, element)).join(' and ');
      return [
        {
          code: 'opp-units-added',
          cause: [id, day],
          eventIds,
          message:
            `Circuit ${id} gains ${units} on ${day}, ` +
            `inside the term of OPP ${planId}, which began on ${plan.termStart}.`,
          cost:
            `The new units have the ${plan.termYears}-year rates for a term that ends on ${plan.termEnd}, ` +
            'though 2.11.1.1(E) may put them on other rates.',
          remedy:
            `Void ${listed(eventIds)} and add the units as a circuit of their own, ` +
            'month-to-month or on a new OPP; or send a plan.renewed for that day.',
        },
      ];
    });
  });
}
