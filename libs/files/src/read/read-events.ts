import { Refusal, sameContent, type BillingEvent, type Problem, type Validated } from '#contract';
import type { Item } from './json.js';
import type { ReadingOptions } from './options.js';
import { flatten, onlyItem, open, readClean, readLeniently, type EventSource } from './read-source.js';
import { Tidier } from './tidy.js';

export interface LocatedEvent {
  readonly event: BillingEvent;
  /** `events.ndjson, line 12` */
  readonly where: string;
}

/** Reading stops here, so that a file of the wrong kind is refused quickly. */
const MAX_PROBLEMS = 1_000;

/** In CSV an event takes a row for each element. */
const ROWS_PER_EVENT = 3;

const rowOf = ({ where = '' }: Problem): number => Number(/\d+$/.exec(where)?.[0] ?? 0);

function readSource(
  source: EventSource,
  options: ReadingOptions,
  room: number,
): { events: LocatedEvent[]; problems: Problem[] } {
  const within = (place?: string): string => (place === undefined ? source.name : `${source.name}, ${place}`);
  const { items, problems = [], usualMark } = open(source, options, room * ROWS_PER_EVENT);
  const tidier = new Tidier(options, usualMark);
  const read: (LocatedEvent | Item)[] = [];
  let broken = 0;
  for (const item of items) {
    const event = readClean(item);
    if (read.push(event ? { event, where: within(item.place) } : item) > room) break;
    // A first look at every untidy event, since the last date in a file may be the one that settles the order.
    if (!event) tidier.tidy(flatten(item.value));
    if (!event && typeof item.value !== 'object' && ++broken === MAX_PROBLEMS) break;
  }
  if (read.length > room)
    throw new Refusal([{ where: source.name, message: `holds more than ${room} events` }], 'too-large');
  const events: LocatedEvent[] = [];
  for (const item of read) {
    if (problems.length >= MAX_PROBLEMS) break;
    if ('event' in item) events.push(item);
    else {
      const result = readLeniently(item, tidier);
      if (result.event) events.push({ event: result.event, where: within(item.place) });
      else problems.push(...result.problems.slice(0, MAX_PROBLEMS));
    }
  }
  const inOrder = problems.slice(0, MAX_PROBLEMS).sort((a, b) => rowOf(a) - rowOf(b));
  return { events, problems: inOrder.map((problem) => ({ ...problem, where: within(problem.where) })) };
}

function conflictsAmong(events: readonly LocatedEvent[]): Problem[] {
  const accounts = new Map<string, Map<string, LocatedEvent>>();
  const conflicts: Problem[] = [];
  for (const located of events) {
    const { event, where } = located;
    let seen = accounts.get(event.accountId);
    if (!seen) accounts.set(event.accountId, (seen = new Map<string, LocatedEvent>()));
    const first = seen.get(event.id);
    if (!first) seen.set(event.id, located);
    else if (!sameContent(first.event, event)) {
      const message = `${JSON.stringify(event.id)} is already used with other content at ${first.where}`;
      if (conflicts.push({ where, eventId: event.id, field: 'id', message }) === MAX_PROBLEMS) break;
    }
  }
  return conflicts;
}

/** From bytes that must hold exactly one event, such as a Kafka message. */
export function readEvent(source: Omit<EventSource, 'name'>): Validated {
  const item = onlyItem(source);
  const event = readClean(item);
  if (event) return { event };
  const tidier = new Tidier({}, 'point');
  tidier.tidy(flatten(item.value));
  return readLeniently(item, tidier);
}

/** From bytes to valid events, harmless duplicates included. Throws one Refusal with the problems of all sources. */
export function readEvents(
  sources: readonly EventSource[],
  { maxEvents = Infinity, ...options }: ReadingOptions & { maxEvents?: number } = {},
): LocatedEvent[] {
  let events: LocatedEvent[] = [];
  const problems: Problem[] = [];
  for (const source of sources) {
    const read = readSource(source, options, maxEvents - events.length);
    events = events.concat(read.events);
    if (problems.push(...read.problems) >= MAX_PROBLEMS) {
      throw new Refusal([
        ...problems,
        { where: problems.at(-1)?.where, message: 'too many problems; the rest was not checked' },
      ]);
    }
  }
  const conflicts = conflictsAmong(events);
  if (problems.length > 0) throw new Refusal([...problems, ...conflicts]);
  if (conflicts.length > 0) throw new Refusal(conflicts, 'conflict');
  return events;
}
