import { isSafeNumber, LosslessNumber, parse } from 'lossless-json';

export type Parsed = { value: unknown; error?: undefined } | { value?: undefined; error: string };

const LONG_NUMBER = /[:,[]\s*-?(?:[\d.]{16}|[\d.]+[eE])/;

function keysIn(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  let keys = 0;
  if (Array.isArray(value)) for (const item of value) keys += keysIn(item);
  else for (const key in value) keys += 1 + keysIn((value as Record<string, unknown>)[key]);
  return keys;
}

function colonsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf(':'); at !== -1; at = text.indexOf(':', at + 1)) count++;
  return count;
}

/**
 * Checks `value`, which JSON.parse made of `text`, for the two things that JSON.parse loses silently. A duplicate key
 * becomes an error. A number that a double would round becomes a LosslessNumber, which `meta` keeps and every other
 * field refuses. The slower exact parser runs only if the text has a long number, an exponent, or more colons than
 * keys.
 */
export function exactly(text: string, value: unknown): Parsed {
  let error: string | undefined;
  const inexact: string[] = [];
  try {
    if (!LONG_NUMBER.test(text) && colonsIn(text) === keysIn(value)) return { value };
    const exact = parse(text, null, {
      parseNumber(digits): number | LosslessNumber {
        if (isSafeNumber(digits)) return Number(digits);
        inexact.push(digits);
        return new LosslessNumber(digits);
      },
      onDuplicateKey({ key }): undefined {
        error ??= `gives the field ${JSON.stringify(key.slice(0, 80))} twice`;
      },
    });
    return error === undefined ? { value: inexact.length > 0 ? exact : value } : { error };
  } catch (cause) {
    // Nesting deep enough to overflow the stack is refused by validation, which names the field.
    return cause instanceof RangeError ? { value } : { error: `is not valid JSON: ${(cause as Error).message}` };
  }
}
