/** Measures input before it is parsed. A few bytes of `{},` or `[` take many times their size in memory. */
import { LIMITS } from '#contract';

const code = (character: string): number => character.charCodeAt(0);
const [QUOTE, BACKSLASH, COMMA] = [code('"'), code('\\'), code(',')];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [code('['), code(']'), code('{'), code('}')];

const IS_SEPARATOR = new Uint8Array(256);
for (const character of ',;|\t\n\r[{') IS_SEPARATOR[code(character)] = 1;

/** A bound on the values in JSON or the cells in CSV. */
export function countSeparators(bytes: Buffer): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at++) count += IS_SEPARATOR[bytes[at] ?? 0] ?? 0;
  return count;
}

/** Less than this cannot be costly, and validation names the field at fault. */
const HARMLESS_BYTES = 4096;

/** Why one JSON value, or one item of a JSON list, is too much to parse, if it is. */
export function excessIn(bytes: Buffer): string | undefined {
  if (bytes.length < HARMLESS_BYTES) return undefined;
  const itemDepth = bytes.toString('latin1', 0, HARMLESS_BYTES).trimStart().startsWith('[') ? 1 : 0;
  let [depth, values, itemStart, inString] = [0, 0, 0, false];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) inString = !inString;
    else if (inString) at += Number(byte === BACKSLASH);
    else if (byte === OPEN_LIST || byte === OPEN_OBJECT) depth += 1;
    else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth -= 1;
    else if (byte === COMMA && depth > itemDepth) values += 1;
    else if (byte === COMMA) [values, itemStart] = [0, at];
    if (depth > LIMITS.jsonDepth) return `nests more than ${LIMITS.jsonDepth} deep`;
    if (values > LIMITS.valuesPerEvent) return `has an event of more than ${LIMITS.valuesPerEvent} values`;
    if (at - itemStart > LIMITS.eventBytes) return `has an event of more than ${LIMITS.eventBytes} bytes`;
  }
  return undefined;
}
