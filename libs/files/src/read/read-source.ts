import { createHash } from 'node:crypto';
import {
  flattenCloudEvent,
  isCloudEvent,
  isFields,
  Refusal,
  validateEvent,
  withCloudEventHeaders,
  type BillingEvent,
  type Problem,
  type Validated,
} from '#contract';
import { OTHER_SHEETS } from './event-columns.js';
import { contentOf } from './content.js';
import { csvItems } from './csv-events.js';
import { readTable } from './csv-table.js';
import { jsonItems, parseJson, type Item } from './json.js';
import type { Notes } from './notes.js';
import type { ReadingOptions } from './options.js';
import { isTidy, Tidier } from './tidy.js';

export interface EventSource {
  /** The name that error messages use for the source, such as the file's path. */
  readonly name: string;
  readonly bytes: Buffer;
  /** Looks up a CloudEvents attribute in the headers that came with the bytes. */
  readonly attribute?: (name: string) => string | undefined;
}

export function onlyItem({ bytes, attribute }: Omit<EventSource, 'name'>): Item {
  const parsed = parseJson(bytes);
  return parsed.error === undefined && attribute ? { value: withCloudEventHeaders(parsed.value, attribute) } : parsed;
}

/**
 * Detects the source's format from its content, and returns its items. `usualMark` is set for JSON and comma-separated
 * files, where a point in an amount is assumed to be a decimal point.
 */
export function open(
  source: EventSource,
  options: ReadingOptions,
  maxRows: number,
  notes: Notes,
): { items: Iterable<Item>; problems?: Problem[]; usualMark?: 'point' } {
  const content = contentOf(source.bytes, options, notes);
  if (content.error !== undefined && content.reason === 'too-large')
    throw new Refusal([{ where: source.name, message: content.error }], content.reason);
  if (content.error !== undefined) return { items: [content] };
  const { bytes } = content;
  if (bytes && source.attribute?.('specversion') !== undefined)
    return { items: [onlyItem({ ...source, bytes })], usualMark: 'point' };
  const start = bytes?.toString('utf8', 0, 1024) ?? '';
  const isJson = bytes !== undefined && /^[\s\p{Cc}]*(?:\{|\[\s*[{\]]|$)/u.test(start);
  const table = isJson ? undefined : readTable(content, { ...options, maxRows }, notes);
  if (table?.isOverlong)
    throw new Refusal([{ where: source.name, message: `holds more than ${maxRows} rows` }], 'too-large');
  if (table) return { items: csvItems(table, options, notes), problems: table.problems, usualMark: table.usualMark };
  if (!bytes)
    return {
      items: [{ error: `has no sheet with a header such as id, type, accountId, effectiveOn; ${OTHER_SHEETS}` }],
    };
  if (!/^[^{[\n]*[,;\t]/.test(start.trimStart())) return { items: jsonItems(bytes, notes), usualMark: 'point' };
  return {
    items: [{ error: `is not JSON, and has no CSV header such as id,type,accountId,effectiveOn; ${OTHER_SHEETS}` }],
  };
}

/** The fast path: returns the event if it is valid and needs no tidying, and otherwise undefined. */
export function readClean({ value, error, locate }: Item): BillingEvent | undefined {
  const event = error === undefined && !locate ? validateEvent(value).event : undefined;
  return event && isTidy(event) ? event : undefined;
}

export function flatten(value: unknown): unknown {
  const opened = isFields(value) && isCloudEvent(value) ? flattenCloudEvent(value) : undefined;
  return opened && 'flat' in opened ? opened.flat : value;
}

function named(event: BillingEvent): BillingEvent {
  if (event.type !== 'rates.published') return event;
  const digest = createHash('sha256').update(JSON.stringify(event.rates)).digest('hex');
  return { ...event, id: `rates-${event.effectiveOn}-${digest.slice(0, 12)}` };
}

/** Tidies an item and validates it. Each problem's `where` is a place within the source, without the source's name. */
export function readLeniently(item: Item, tidier: Tidier, notes?: Notes): Validated {
  if (item.error !== undefined) return { problems: [{ where: item.place, message: item.error }] };
  const { value, problems: unread, notes: assumed } = tidier.tidy(flatten(item.value));
  for (const note of assumed) notes?.add({ ...note, where: item.place, ...item.locate?.(note.field) });
  const { event, problems: invalid = [] } = validateEvent(value);
  const others = invalid.filter(({ field }) => !unread.some((problem) => problem.field === field));
  const eventId = event?.id ?? invalid[0]?.eventId;
  const problems = [...unread, ...others].map((problem): Problem => {
    return {
      eventId,
      ...problem,
      ...(item.locate ? { where: undefined, ...item.locate(problem.field) } : { where: item.place }),
    };
  });
  if (!event || problems.length > 0 || item.problems?.length)
    return { problems: [...(item.problems ?? []), ...problems] };
  return { event: item.isUnnamed ? named(event) : event };
}
