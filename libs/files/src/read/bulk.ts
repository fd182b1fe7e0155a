/**
 * This file measures input before it is parsed, because a few bytes such as `{},` take many times their size in memory.
 */
import { LIMITS } from '#contract';

const code = (character: string): number => character.charCodeAt(0);
const [QUOTE, BACKSLASH, COMMA] = [code('"'), code('\\'), code(',')];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [code('['), code(']'), code('{'), code('}')];

const IS_SEPARATOR = new Uint8Array(256);
for (const character of ',;|\t\n\r[{') IS_SEPARATOR[code(character)] = 1;

/** Counts the separators, which is a cheap estimate of how many JSON values or CSV cells parsing would make. */
export function countSeparators(bytes: Buffer): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at++) count += IS_SEPARATOR[bytes[at] ?? 0] ?? 0;
  return count;
}

/** Smaller input is cheap to parse, so it is left to validation, which can name the field at fault. */
const HARMLESS_BYTES = 4096;

/**
 * Returns the limit that a JSON value, or an item of a JSON list, exceeds. Returns undefined if it is safe to parse.
 * `wrappedDepth` says how deep the items lie, if they are in a wrapper.
 */
export function excessIn(bytes: Buffer, wrappedDepth?: number): string | undefined {
  if (bytes.length < HARMLESS_BYTES) return undefined;
  const itemDepth = wrappedDepth ?? (bytes.toString('latin1', 0, HARMLESS_BYTES).trimStart().startsWith('[') ? 1 : 0);
  const { jsonDepth, valuesPerEvent, eventBytes } = LIMITS;
  let [depth, values, itemStart, inString] = [0, 0, 0, false];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) inString = !inString;
    else if (inString) at += Number(byte === BACKSLASH);
    else if (byte === OPEN_LIST || byte === OPEN_OBJECT) depth += 1;
    else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth -= 1;
    else if (byte === COMMA && depth > itemDepth) values += 1;
    else if (byte === COMMA) [values, itemStart] = [0, at];
    if (depth > jsonDepth) return `nests more than ${jsonDepth} deep`;
    if (values > valuesPerEvent) return `has an event of more than ${valuesPerEvent} values`;
    if (at - itemStart > eventBytes) return `has an event of more than ${eventBytes} bytes`;
  }
  return undefined;
}
