/** This file finds events in JSON that is neither a list nor one to a line: in a wrapper, or one after another. */
import { isCloudEvent, isFields } from '#contract';
import { eventShapes, gist } from './shapes.js';

/** The usual names for the list in a wrapper. Under any other name, a list is known by the events in it. */
const LIST_NAMES = ['events', 'data', 'items', 'records', 'results', 'rows', 'value'];
const NAMED_LIST = new RegExp(String.raw`"(?:${LIST_NAMES.join('|')})"\s*:\s*\[`, 'i');
const WRAPPER_DEPTH = 3;
const HEAD_BYTES = 4096;

export interface Wrapped {
  /** The way to the events, such as `data.events`. */
  readonly path: string;
  readonly events: unknown[];
  /** The wrapper's other fields. */
  readonly others: string[];
}

const looksLikeEvent = (value: unknown): boolean =>
  isFields(value) && 'type' in value && ('accountId' in value || 'effectiveOn' in value || isCloudEvent(value));

function listsIn(wrapper: Record<string, unknown>, depth: number): Wrapped[] {
  const keys = Object.keys(wrapper);
  const found: Wrapped[] = [];
  for (const key of keys) {
    if (key === 'meta') continue;
    const value = wrapper[key];
    const events: unknown[] = Array.isArray(value) ? value : [value];
    if (events.length === 0 ? LIST_NAMES.includes(key.toLowerCase()) : events.some(looksLikeEvent))
      found.push({ path: key, events, others: [] });
    else if (isFields(value) && depth > 1)
      for (const { path, events, others } of listsIn(value, depth - 1))
        found.push({ path: `${key}.${path}`, events, others: others.map((other) => `${key}.${other}`) });
    if (found.filter(({ events }) => events.length > 0).length > 1) break;
    if (found.length > 1) found.sort((a, b) => b.events.length - a.events.length).pop();
  }
  return found.map((list) => ({
    ...list,
    others: [...keys.filter((key) => !`${list.path}.`.startsWith(`${key}.`)), ...list.others],
  }));
}

/** Finds the events inside a value that is not itself one. It stops at a second list, which makes the wrapper unclear. */
export function wrappedIn(value: unknown): Wrapped[] {
  if (!isFields(value) || looksLikeEvent(value) || isCloudEvent(value)) return [];
  if (typeof value.type === 'string' && eventShapes().has(gist(value.type))) return [];
  return listsIn(value, WRAPPER_DEPTH);
}

/** How deep the events lie in what begins like a wrapper. The limits of size then apply to each, and not to the whole. */
export function depthOfWrapped(bytes: Buffer): number | undefined {
  const head = bytes.toString('latin1', 0, HEAD_BYTES);
  const at = head.search(NAMED_LIST);
  if (at === -1) return undefined;
  const before = head.slice(0, at).replace(/"(?:[^"\\]|\\.)*"/g, '');
  const depth = before.split(/[[{]/).length - before.split(/[\]}]/).length + 1;
  return depth >= 2 && depth <= WRAPPER_DEPTH + 1 ? depth : undefined;
}

const code = (character: string): number => character.charCodeAt(0);
const [QUOTE, BACKSLASH, NEWLINE] = [code('"'), code('\\'), code('\n')];
const NESTING = new Int8Array(256);
for (const [character, step] of Object.entries({ '{': 1, '[': 1, '}': -1, ']': -1 })) NESTING[code(character)] = step;

/** U+001E begins each record of a JSON text sequence (RFC 7464). */
const BETWEEN_VALUES = new Set(Buffer.from(' \t\r\n,\u001e'));

/**
 * Cuts a stream of objects or lists at the end of each, by its brackets alone. If something else follows, or the last
 * is never closed, all the rest is one more piece, which is not `isClosed`.
 */
export function* piecesOf(bytes: Buffer): Generator<{ piece: Buffer; line: number; isClosed: boolean }, undefined> {
  let [depth, start, startLine, line, inString] = [0, -1, 1, 1, false];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0;
    if (byte === NEWLINE) line += 1;
    if (depth === 0) {
      if (BETWEEN_VALUES.has(byte)) continue;
      [start, startLine] = [at, line];
      if (NESTING[byte] !== 1) break;
    }
    if (byte === QUOTE) inString = !inString;
    else if (inString) at += Number(byte === BACKSLASH);
    else if ((depth += NESTING[byte] ?? 0) === 0) {
      yield { piece: bytes.subarray(start, at + 1), line: startLine, isClosed: true };
      start = -1;
    }
  }
  if (start !== -1) yield { piece: bytes.subarray(start), line: startLine, isClosed: false };
}
