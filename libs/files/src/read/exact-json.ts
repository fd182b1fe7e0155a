import { isSafeNumber, parse } from 'lossless-json';

const LONG_NUMBER = /[:,[]\s*-?(?:[\d.]{16}|[\d.]+[eE])/;

function keysIn(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  const inner: unknown[] = Object.values(value);
  return inner.reduce<number>((sum, item) => sum + keysIn(item), Array.isArray(value) ? 0 : inner.length);
}

function colonsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf(':'); at !== -1; at = text.indexOf(':', at + 1)) count++;
  return count;
}

/** What JSON.parse lost in making `value`: digits, or one of two equal keys. Only suspect text is parsed again. */
export function lossIn(text: string, value: unknown): string | undefined {
  let loss: string | undefined;
  try {
    if (!LONG_NUMBER.test(text) && colonsIn(text) === keysIn(value)) return undefined;
    parse(text, null, {
      parseNumber(digits): number {
        if (!isSafeNumber(digits))
          loss ??= `holds the number ${digits.slice(0, 60)}, which would be rounded; send it as a string`;
        return Number(digits);
      },
      onDuplicateKey({ key }): undefined {
        loss ??= `gives the field ${JSON.stringify(key.slice(0, 80))} twice`;
      },
    });
  } catch (error) {
    // Nesting deep enough to overflow the stack is refused by validation, which names the field.
    if (!(error instanceof RangeError)) loss ??= `is not valid JSON: ${(error as Error).message}`;
  }
  return loss;
}
