import { isUtf8 } from 'node:buffer';
import type { Problem } from '#contract';
import { excessIn } from './bulk.js';
import { exactly } from './exact-json.js';

export type Parsed = { value: unknown; error?: undefined } | { value?: undefined; error: string };

/** A value from a source, or why there is none. `place` is `line 3` or `item 3`. */
export type Item = Parsed & {
  place?: string;
  /** For an event made of rows: the row and column behind a field, and what is wrong with the rows. */
  locate?: (field?: string) => Pick<Problem, 'where' | 'field'>;
  problems?: Problem[];
  /** A rate table that was given no id. */
  isUnnamed?: boolean;
};

const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];
const NEWLINE = 0x0a;
const RETURN = 0x0d;

const withoutMark = (bytes: Buffer): Buffer =>
  BYTE_ORDER_MARK.every((byte, at) => bytes[at] === byte) ? bytes.subarray(BYTE_ORDER_MARK.length) : bytes;
const isSpace = (byte = 0x20): boolean => byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);
const isBlank = (bytes: Buffer): boolean => isSpace(bytes[0]) && bytes.every((byte) => isSpace(byte));

/** One JSON value in strict UTF-8. */
export function parseJson(bytes: Buffer): Parsed {
  if (!isUtf8(bytes)) return { error: 'is not valid UTF-8' };
  if (isBlank(bytes)) return { error: 'is empty' };
  const json = withoutMark(bytes);
  const excess = excessIn(json);
  if (excess !== undefined) return { error: excess };
  try {
    const text = json.toString();
    return exactly(text, JSON.parse(text));
  } catch (error) {
    return { error: `is not valid JSON: ${(error as Error).message.replace(/\s+/g, ' ')}` };
  }
}

function* linesOf(bytes: Buffer): Generator<{ line: Buffer; number: number }, undefined> {
  const lineEnd = bytes.includes(NEWLINE) ? NEWLINE : RETURN;
  for (let start = 0, number = 1; start < bytes.length; number++) {
    const newline = bytes.indexOf(lineEnd, start);
    const end = newline === -1 ? bytes.length : newline;
    const line = bytes.subarray(start, end);
    if (!isBlank(line)) yield { line, number };
    start = end + 1;
  }
}

/** The line at which a document stops being JSON, where that can be told. */
function placeOfError(bytes: Buffer, error: string): string | undefined {
  const position = /at position (\d+)/.exec(error)?.[1];
  return position && `line ${bytes.toString().slice(0, Number(position)).split('\n').length}`;
}

function* documentItems(bytes: Buffer, { value, error }: Parsed): Generator<Item> {
  if (error !== undefined) yield { error, place: placeOfError(bytes, error) };
  else if (!Array.isArray(value)) yield { value };
  else for (const [index, item] of value.entries()) yield { value: item as unknown, place: `item ${index + 1}` };
}

/** The values of a JSON object, a JSON array or NDJSON. The content says which it is. */
export function* jsonItems(source: Buffer): Generator<Item> {
  const bytes = withoutMark(source);
  const first = linesOf(bytes).next().value?.line;
  if (first === undefined) return;
  const isArray = first.subarray(0, 1024).toString().trimStart().startsWith('[');
  if (isArray || parseJson(first).error !== undefined) {
    const whole = parseJson(bytes);
    // A broken first line with more objects under it is NDJSON, whose other lines can still be checked.
    if (isArray || whole.error === undefined || !bytes.includes('\n{')) {
      yield* documentItems(bytes, whole);
      return;
    }
  }
  for (const { line, number } of linesOf(bytes)) yield { ...parseJson(line), place: `line ${number}` };
}
