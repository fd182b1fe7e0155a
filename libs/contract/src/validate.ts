import { z } from 'zod';
import { flattenCloudEvent, isCloudEvent, isFields } from './cloud-event.js';
import { EVENT_TYPES, eventSchema, type BillingEvent } from './events.js';
import { LIMITS } from './limits.js';
import type { Problem } from './refusal.js';

export type Validated = { event: BillingEvent; problems?: undefined } | { event?: undefined; problems: Problem[] };

const LONGEST_LISTS = [
  ['elements', LIMITS.elementsPerCircuit, 'elements'],
  ['rates', LIMITS.rowsPerPublication, 'rows'],
] as const;

/** The schemas enforce these limits too, but only after checking every item, which is slow for a huge list. */
function overlongListIn(event: Record<string, unknown>): Problem | undefined {
  for (const [field, most, noun] of LONGEST_LISTS) {
    const list = event[field];
    if (Array.isArray(list) && list.length > most) return { field, message: `must have at most ${most} ${noun}` };
  }
  return undefined;
}

/**
 * The compiled schema checks a valid event three times as fast. For an invalid one, Zod falls back to its plain parser,
 * which describes the problems.
 */
let compiledSchema: typeof eventSchema | undefined;

/** Validates a flat event or a structured CloudEvent. Kafka, HTTP, files and the library all use this function. */
export function validateEvent(input: unknown): Validated {
  if (!isFields(input)) return { problems: [{ message: `an event must be a JSON object, not ${show(input)}` }] };
  const opened = isCloudEvent(input) ? flattenCloudEvent(input) : { flat: input };
  const eventId = typeof input.id === 'string' ? input.id.slice(0, LIMITS.idLength) : undefined;
  if ('problem' in opened) return { problems: [{ eventId, ...opened.problem }] };
  const overlong = overlongListIn(opened.flat);
  if (overlong !== undefined) return { problems: [{ eventId, ...overlong }] };
  const result = (compiledSchema ??= z.compile(eventSchema)).safeParse(opened.flat);
  if (result.success) return { event: result.data };
  return { problems: problemsIn(result.error, opened.flat).map((problem) => ({ eventId, ...problem })) };
}

/** Turns Zod's issues into problems that name the field, the rule and the value found. */
export function problemsIn(error: z.ZodError, input: unknown): Problem[] {
  return error.issues.flatMap((issue): Problem[] => {
    if (issue.code === 'unrecognized_keys') {
      return issue.keys.map((key) => ({
        field: fieldName([...issue.path, key.slice(0, 80)]),
        message: 'is not a known field',
      }));
    }
    const found = issue.path.reduce<unknown>(
      (value, key) => (value as Record<PropertyKey, unknown> | null)?.[key],
      input,
    );
    const field = fieldName(issue.path);
    if (found === undefined) return [{ field, message: issue.code === 'custom' ? issue.message : 'is required' }];
    const isPlain = typeof found !== 'object' || found === null;
    return [{ field, message: isPlain ? `${ruleOf(issue)}; found ${show(found)}` : ruleOf(issue) }];
  });
}

function ruleOf(issue: z.core.$ZodIssue): string {
  if (issue.code === 'invalid_value') return `must be one of ${issue.values.map(String).join(', ')}`;
  if (issue.code === 'invalid_union' && issue.path[0] === 'type') return `must be one of ${EVENT_TYPES.join(', ')}`;
  if (issue.code === 'invalid_type' && issue.message.startsWith('Invalid input'))
    return `must be of type ${issue.expected}`;
  return issue.message;
}

function fieldName(path: readonly PropertyKey[]): string {
  return path.map((key, at) => (typeof key === 'number' ? `[${key}]` : `${at > 0 ? '.' : ''}${String(key)}`)).join('');
}

function show(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  const text = value === undefined ? 'nothing' : JSON.stringify(value);
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

/** Whether two values hold the same data, whatever the order of their keys. */
export function sameContent(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b;
  const [left, right] = [a as Record<string, unknown>, b as Record<string, unknown>];
  const keys = Object.keys(left);
  return (
    Array.isArray(a) === Array.isArray(b) &&
    keys.length === Object.keys(right).length &&
    keys.every((key) => Object.hasOwn(right, key) && sameContent(left[key], right[key]))
  );
}
