import {
  Refusal,
  sameContent,
  validateEvent,
  withCloudEventHeaders,
  type BillingEvent,
  type Problem,
  type Validated,
} from '#contract';
import { jsonItems, parseJson, type Item } from './json.js';

export interface EventSource {
  /** What problems call it, such as the file's path. */
  readonly name: string;
  readonly bytes: Buffer;
  /** Looks up a CloudEvents attribute in the headers that came with the bytes. */
  readonly attribute?: (name: string) => string | undefined;
}

export interface LocatedEvent {
  readonly event: BillingEvent;
  /** `events.ndjson, line 12` */
  readonly where: string;
}

/** Reading stops here, so that a file of the wrong kind is refused quickly. */
const MAX_PROBLEMS = 1_000;

function validate({ value, error }: Item): Validated {
  return error === undefined ? validateEvent(value) : { problems: [{ message: error }] };
}

function onlyItem({ bytes, attribute }: Omit<EventSource, 'name'>): Item {
  const parsed = parseJson(bytes);
  return parsed.error === undefined && attribute ? { value: withCloudEventHeaders(parsed.value, attribute) } : parsed;
}

function itemsOf(source: EventSource): Iterable<Item> {
  return source.attribute?.('specversion') === undefined ? jsonItems(source.bytes) : [onlyItem(source)];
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
  return validate(onlyItem(source));
}

/** From bytes to valid events, harmless duplicates included. Throws one Refusal with the problems of all sources. */
export function readEvents(sources: readonly EventSource[], { maxEvents = Infinity } = {}): LocatedEvent[] {
  const events: LocatedEvent[] = [];
  const problems: Problem[] = [];
  for (const source of sources) {
    for (const item of itemsOf(source)) {
      const where = item.place === undefined ? source.name : `${source.name}, ${item.place}`;
      const result = validate(item);
      if (result.event) events.push({ event: result.event, where });
      else for (const problem of result.problems.slice(0, MAX_PROBLEMS)) problems.push({ where, ...problem });
      if (events.length > maxEvents) {
        throw new Refusal([{ where: source.name, message: `holds more than ${maxEvents} events` }], 'too-large');
      }
      if (problems.length >= MAX_PROBLEMS) {
        throw new Refusal([...problems, { where, message: 'too many problems; the rest was not checked' }]);
      }
    }
  }
  const conflicts = conflictsAmong(events);
  if (problems.length > 0) throw new Refusal([...problems, ...conflicts]);
  if (conflicts.length > 0) throw new Refusal(conflicts, 'conflict');
  return events;
}
