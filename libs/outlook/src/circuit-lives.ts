/** Follows circuits through their ids from the events alone, for the places that explain and do not bill. */
import { addMonths, type PlainDate } from '#calendar';
import type { DatedEvent, EventOf } from '#contract';
import { byTypeAndId } from '#engine';
import { groupBy } from './group-by.js';

export type CircuitEvent = Extract<DatedEvent, { type: `circuit.${string}` }>;

export const isCircuitEvent = (event: DatedEvent): event is CircuitEvent => event.type.startsWith('circuit.');

/** One circuit, from the event that added it, under all its ids. */
export interface CircuitLife {
  readonly added: EventOf<'circuit.added'>;
  /** The events that reached it, in the order in which they applied. */
  readonly events: CircuitEvent[];
}

/** The ids that an event names: a renaming has two. */
export const circuitIdsIn = (event: CircuitEvent): string[] =>
  event.type === 'circuit.renamed' ? [event.circuitId, event.newCircuitId] : [event.circuitId];

/** The circuits by the id that they hold, as the events are played. */
class Holders {
  readonly lives: CircuitLife[] = [];
  private readonly inService = new Map<string, CircuitLife>();
  /** Only the plan knows whether a disconnect waits for notice, so its circuit can be renamed for as long as it might. */
  private readonly leaving = new Map<string, { life: CircuitLife; until: PlainDate }>();

  /** Returns whether the event reached a circuit. */
  apply(event: CircuitEvent): boolean {
    const { circuitId } = event;
    const life = this.inService.get(circuitId);
    if (event.type === 'circuit.renamed') return this.rename(event);
    if (event.type === 'circuit.added') {
      if (life !== undefined) return false;
      const born = { added: event, events: [event] };
      this.lives.push(born);
      this.inService.set(circuitId, born);
      return true;
    }
    if (life === undefined) return false;
    life.events.push(event);
    if (event.type === 'circuit.disconnected' || event.type === 'circuit.upgraded') this.inService.delete(circuitId);
    if (event.type === 'circuit.disconnected' && event.noticeOn !== undefined)
      this.leaving.set(circuitId, { life, until: addMonths(event.noticeOn, 1) });
    return true;
  }

  private rename(event: EventOf<'circuit.renamed'>): boolean {
    const { circuitId, newCircuitId, effectiveOn } = event;
    if (this.inService.has(newCircuitId)) return false;
    const [life, leaving] = [this.inService.get(circuitId), this.leaving.get(circuitId)];
    if (life !== undefined) {
      this.inService.delete(circuitId);
      this.inService.set(newCircuitId, life);
      life.events.push(event);
      return true;
    }
    if (leaving === undefined || leaving.until < effectiveOn) return false;
    this.leaving.delete(circuitId);
    this.leaving.set(newCircuitId, leaving);
    leaving.life.events.push(event);
    return true;
  }
}

/** Returns the circuits that some events in force add, in the order of their adding. */
export function circuitLives(inForce: readonly DatedEvent[]): CircuitLife[] {
  const holders = new Holders();
  const days = [...groupBy(inForce.filter(isCircuitEvent), ({ effectiveOn }) => effectiveOn)];
  for (const [, events] of days.sort(([a], [b]) => (a < b ? -1 : 1))) {
    const denied = events.sort(byTypeAndId).filter((event) => !holders.apply(event));
    for (const event of denied) holders.apply(event);
  }
  return holders.lives;
}

/** Returns an id with all those that renamings link to it, in either direction. */
export function idsLinkedTo(circuitId: string, renamings: readonly EventOf<'circuit.renamed'>[]): Set<string> {
  const links = groupBy(
    renamings.flatMap((event) => circuitIdsIn(event).map((id) => ({ id, event }))),
    ({ id }) => id,
  );
  const ids = new Set([circuitId]);
  for (const id of ids) for (const { event } of links.get(id) ?? []) ids.add(event.circuitId).add(event.newCircuitId);
  return ids;
}
