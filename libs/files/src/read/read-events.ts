import { isSameEvent, Refusal, type BillingEvent, type Problem, type Validated } from '#contract';
import { reviseTables } from '#rates';
import type { CellOptions } from './cells.js';
import type { Item } from './json.js';
import { Notes } from './notes.js';
import type { ReadingOptions } from './options.js';
import { flatten, onlyItem, open, readClean, readLeniently, type EventSource } from './read-source.js';
import { Tidier } from './tidy.js';

export interface LocatedEvent {
  readonly event: BillingEvent;
  /** Where the event came from, such as `events.ndjson, line 12`. */
  readonly where: string;
  /** Set if it was a rate table, which is all that the options for rates apply to. */
  readonly isRateTable?: true;
}

/** Checking stops after this many problems, so that a file of the wrong kind is refused quickly. */
const MAX_PROBLEMS = 1_000;

/** A CSV file may have this many rows for each event allowed, because a circuit takes a row for each element. */
const ROWS_PER_EVENT = 3;

const rowOf = ({ where = '' }: Problem): number => Number(/\d+$/.exec(where)?.[0] ?? 0);

function readSource(
  source: EventSource,
  options: ReadingOptions & CellOptions,
  room: number,
  notes: Notes,
): { events: LocatedEvent[]; problems: Problem[] } {
  const within = (place?: string): string => (place === undefined ? source.name : `${source.name}, ${place}`);
  const { items, problems = [], usualMark } = open(source, options, room * ROWS_PER_EVENT, notes);
  const tidier = new Tidier(options, usualMark);
  const read: (LocatedEvent | Item)[] = [];
  let broken = 0;
  for (const item of items) {
    const event = readClean(item);
    if (read.push(event ? { event, where: within(item.place) } : item) > room) break;
    // This first pass only lets the tidier learn the file's conventions: the last date in a file may be the only one
    // that shows whether the day or the month comes first.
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
      const result = readLeniently(item, tidier, notes);
      if (result.event)
        events.push({ event: result.event, where: within(item.place), ...(item.isRateTable && { isRateTable: true }) });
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
    else if (!isSameEvent(first.event, event)) {
      const message = `${JSON.stringify(event.id)} is already used with other content at ${first.where}`;
      if (conflicts.push({ where, eventId: event.id, field: 'id', message }) === MAX_PROBLEMS) break;
    }
  }
  return conflicts;
}

/** Reads bytes that must hold exactly one event, such as a Kafka message. */
export function readEvent(
  source: Omit<EventSource, 'name'>,
  { timeZone, warn }: { timeZone?: string; warn?: (text: string) => void } = {},
): Validated {
  const item = onlyItem(source);
  const event = readClean(item);
  if (event) return { event };
  const tidier = new Tidier({ timeZone }, 'point');
  tidier.tidy(flatten(item.value));
  const notes = new Notes();
  const result = readLeniently(item, tidier, notes);
  if (result.event) for (const text of notes.warnings(`event ${result.event.id}`)) warn?.(text);
  return result;
}

/**
 * Reads and validates the events of all sources. Duplicates are kept, and a rate table ranks after those before it.
 * If anything is wrong, it throws one Refusal that lists the problems of all sources. `warn` is told what was assumed
 * or skipped.
 */
export function readEvents(
  sources: readonly EventSource[],
  {
    maxEvents = Infinity,
    warn,
    ...options
  }: ReadingOptions & CellOptions & { maxEvents?: number; warn?: (text: string) => void } = {},
): LocatedEvent[] {
  let events: LocatedEvent[] = [];
  const problems: Problem[] = [];
  for (const source of sources) {
    const notes = new Notes();
    const read = readSource(source, options, maxEvents - events.length, notes);
    for (const text of notes.warnings(source.name)) warn?.(text);
    events = events.concat(read.events);
    if (problems.push(...read.problems) >= MAX_PROBLEMS) {
      throw new Refusal([
        ...problems,
        { where: problems.at(-1)?.where, message: 'too many problems; the rest was not checked' },
      ]);
    }
  }
  events = [...reviseTables(events).events];
  const conflicts = conflictsAmong(events);
  if (problems.length > 0) throw new Refusal([...problems, ...conflicts]);
  if (conflicts.length > 0) throw new Refusal(conflicts, 'conflict');
  return events;
}
