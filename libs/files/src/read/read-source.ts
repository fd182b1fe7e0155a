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
import { csvItems } from './csv-events.js';
import { readTable } from './csv-table.js';
import { toUtf8 } from './decode.js';
import { jsonItems, parseJson, type Item } from './json.js';
import type { ReadingOptions } from './options.js';
import { isTidy, Tidier } from './tidy.js';

export interface EventSource {
  /** What problems call it, such as the file's path. */
  readonly name: string;
  readonly bytes: Buffer;
  /** Looks up a CloudEvents attribute in the headers that came with the bytes. */
  readonly attribute?: (name: string) => string | undefined;
}

export function onlyItem({ bytes, attribute }: Omit<EventSource, 'name'>): Item {
  const parsed = parseJson(bytes);
  return parsed.error === undefined && attribute ? { value: withCloudEventHeaders(parsed.value, attribute) } : parsed;
}

/** The content says which format it is. In JSON and beside comma separators, a point in money is a decimal point. */
export function open(
  source: EventSource,
  options: ReadingOptions,
  maxRows: number,
): { items: Iterable<Item>; problems?: Problem[]; usualMark?: 'point' } {
  const decoded = toUtf8(source.bytes, options.encoding);
  if (decoded.error !== undefined) return { items: [decoded] };
  const { bytes } = decoded;
  if (source.attribute?.('specversion') !== undefined)
    return { items: [onlyItem({ ...source, bytes })], usualMark: 'point' };
  const start = bytes.toString('utf8', 0, 1024);
  const table = /^\s*(?:\{|\[\s*[{\]]|$)/.test(start) ? undefined : readTable(bytes.toString(), maxRows);
  if (table?.isOverlong)
    throw new Refusal([{ where: source.name, message: `holds more than ${maxRows} rows` }], 'too-large');
  if (table)
    return {
      items: csvItems(table, options),
      problems: table.problems,
      usualMark: table.delimiter === ',' ? 'point' : undefined,
    };
  if (!/^[^{[\n]*[,;\t]/.test(start.trimStart())) return { items: jsonItems(bytes), usualMark: 'point' };
  return { items: [{ error: 'is not JSON, and has no CSV header such as id,type,accountId,effectiveOn' }] };
}

/** The quick way, for an event that is already spelt as it is stored. */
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

/** Each problem's `where` is its place within the source. */
export function readLeniently(item: Item, tidier: Tidier): Validated {
  if (item.error !== undefined) return { problems: [{ where: item.place, message: item.error }] };
  const { value, problems: unread } = tidier.tidy(flatten(item.value));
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
