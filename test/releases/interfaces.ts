import { z } from 'zod';
import { DETAILS_SCHEMAS, eventSchema, storedEntrySchema } from '#contract';
import type { RunningService } from '../support/termledger.js';

/** The interfaces that other programs depend on, keyed by the name of the file that records each. */
export async function currentInterfaces(service: RunningService) {
  return {
    'openapi.json': (await service.request('/openapi.json')).body,
    'event.schema.json': z.toJSONSchema(eventSchema, { io: 'input' }),
    'entry.schema.json': { output: z.toJSONSchema(storedEntrySchema.extend({ details: z.object(DETAILS_SCHEMAS) })) },
  };
}

const WORDING = ['description', 'summary', 'title', 'info', 'tags'];
const UPPER_BOUNDS = ['maximum', 'maxLength', 'maxItems'];
const LOWER_BOUNDS = ['minimum', 'minLength', 'minItems'];

const isObject = (value) => typeof value === 'object' && value !== null;

/** Lists the places where `current` no longer offers what `released` did. Additions and rewording do not count. */
export function removals(released, current, path = ''): string[] {
  const [parent, last] = path.split('/').slice(-2);
  // Under `properties` a key is a field's name, even if it looks like a keyword.
  const keyword = parent === 'properties' ? '' : last;
  const isOutput = /\/(responses|output)\b/.test(path);
  if (WORDING.includes(keyword)) return [];
  if (UPPER_BOUNDS.includes(keyword)) return current < released ? [path] : [];
  if (LOWER_BOUNDS.includes(keyword)) return current > released ? [path] : [];
  if (keyword === 'required' && !isOutput) {
    const demandsMore = Array.isArray(current)
      ? current.some((name) => !released.includes(name))
      : current && !released;
    return demandsMore ? [path] : [];
  }
  if (!isObject(released) || !isObject(current)) return released === current ? [] : [path];
  if (!Array.isArray(released))
    return Object.keys(released).flatMap((key) => removals(released[key], current[key], `${path}/${key}`));
  const isKept = (item, at) =>
    Object.values(current).some((other) => removals(item, other, `${path}/${at}`).length === 0);
  return released.flatMap((item, at) =>
    isKept(item, at) ? [] : [`${path}/${item.name ?? item.properties?.type?.const ?? (isObject(item) ? at : item)}`],
  );
}
