import { isUtf8 } from 'node:buffer';
import { isFields, type Problem } from '#contract';
import { excessIn } from './bulk.js';
import { exactly, type Parsed } from './exact-json.js';
import { depthOfWrapped, piecesOf, wrappedIn } from './json-layouts.js';
import { listed, quoted, type Notes } from './notes.js';

/** One value read from a source, or the reason why it could not be read. `place` is like `line 3` or `item 3`. */
export type Item = Parsed & {
  place?: string;
  /** For an event read from CSV, finds the row and column that a field came from. */
  locate?: (field?: string) => Pick<Problem, 'where' | 'field'>;
  problems?: Problem[];
  isRateTable?: true;
  /** True for a rate table that was given no id. Its id is then made from its content. */
  isUnnamed?: boolean;
};

const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];
const NEWLINE = 0x0a;
const RETURN = 0x0d;

const withoutMark = (bytes: Buffer): Buffer =>
  BYTE_ORDER_MARK.every((byte, at) => bytes[at] === byte) ? bytes.subarray(BYTE_ORDER_MARK.length) : bytes;
const isSpace = (byte = 0x20): boolean => byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);
const isBlank = (bytes: Buffer): boolean => isSpace(bytes[0]) && bytes.every((byte) => isSpace(byte));

/** Parses one JSON value, which must be valid UTF-8. */
export function parseJson(bytes: Buffer, wrappedDepth?: number): Parsed {
  if (!isUtf8(bytes)) return { error: 'is not valid UTF-8' };
  if (isBlank(bytes)) return { error: 'is empty' };
  const json = withoutMark(bytes);
  const excess = excessIn(json, wrappedDepth);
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
    if (bytes[start] === lineEnd) {
      start += 1;
      continue;
    }
    const newline = bytes.indexOf(lineEnd, start);
    const end = newline === -1 ? bytes.length : newline;
    const line = bytes.subarray(start, end);
    if (!isBlank(line)) yield { line, number };
    start = end + 1;
  }
}

/** The line of a syntax error, if the parser's message gives its position. */
function placeOfError(bytes: Buffer, error: string, firstLine = 1): string | undefined {
  const position = /at position (\d+)/.exec(error)?.[1];
  return position && `line ${firstLine - 1 + bytes.toString().slice(0, Number(position)).split('\n').length}`;
}

/** Parses a value that may be a wrapper, and so may be larger than one event is allowed to be. */
function parseWrapper(bytes: Buffer): Parsed {
  const parsed = parseJson(bytes);
  const depth = parsed.error?.startsWith('has an event of') === true ? depthOfWrapped(bytes) : undefined;
  if (depth === undefined) return parsed;
  const wrapper = parseJson(bytes, depth);
  return wrapper.error !== undefined || wrappedIn(wrapper.value).length > 0 ? wrapper : parsed;
}

const within = (place: string | undefined, part: string): string => (place === undefined ? part : `${place}, ${part}`);

function* unwrapped(value: unknown, place: string | undefined, notes: Notes): Generator<Item, void> {
  const [list, rival] = wrappedIn(value);
  if (!list) yield { value, place };
  else if (rival)
    yield {
      place,
      error: `has events under both ${quoted(list.path)} and ${quoted(rival.path)}; put them in one list`,
    };
  else {
    const names = list.others.slice(0, 10).map(quoted);
    if (list.others.length > names.length) names.push(`${list.others.length - names.length} more`);
    const ignored = names.length === 0 ? '' : `, and its ${listed(names)} ignored`;
    notes.add({ where: place, message: `the events were taken from ${quoted(list.path)} of a wrapper${ignored}` });
    for (const [at, event] of list.events.entries()) yield { value: event, place: within(place, `item ${at + 1}`) };
  }
}

function* itemsIn(value: unknown, place: string | undefined, notes: Notes): Generator<Item, void> {
  if (!Array.isArray(value)) yield* unwrapped(value, place, notes);
  else for (const [at, item] of value.entries()) yield* unwrapped(item, within(place, `item ${at + 1}`), notes);
}

/**
 * Whether the bytes are values one after another, however they are spread over lines. A stream that goes wrong later is
 * still one, so that the fault is reported once. NDJSON with a broken line is not, so that its other lines are checked.
 */
function isStream(bytes: Buffer): boolean {
  let isAnyValid = false;
  for (const { piece, isClosed } of piecesOf(bytes)) {
    if (!isClosed) return false;
    // Two broken lines can balance each other, so only a valid value shows that values span lines.
    if (piece.includes(NEWLINE)) return parseWrapper(piece).error === undefined;
    isAnyValid ||= parseWrapper(piece).error === undefined;
    if (!isAnyValid) return false;
  }
  return isAnyValid;
}

function* streamItems(bytes: Buffer, firstLine: number, notes: Notes): Generator<Item, void> {
  for (const { piece, line } of piecesOf(bytes)) {
    const number = firstLine + line - 1;
    const { value, error } = parseWrapper(piece);
    if (error === undefined) yield* itemsIn(value, `line ${number}`, notes);
    else yield { error, place: placeOfError(piece, error, number) ?? `line ${number}` };
  }
}

function* lineItems(bytes: Buffer, notes: Notes): Generator<Item, void> {
  let mayBeStream = true;
  for (const { line, number } of linesOf(bytes)) {
    const { value, error } = parseWrapper(line);
    const place = `line ${number}`;
    // Most lines are plain events, which are spared the search for a wrapper.
    if (isFields(value) && 'accountId' in value && 'type' in value) yield { value, place };
    else if (error === undefined) yield* itemsIn(value, place, notes);
    else {
      const rest = bytes.subarray(line.byteOffset - bytes.byteOffset);
      if (mayBeStream && isStream(rest)) return yield* streamItems(rest, number, notes);
      mayBeStream = false;
      yield { error, place };
    }
  }
}

/**
 * Yields the values of a JSON object, a JSON array, NDJSON or a stream of values, each without any wrapper. The format
 * is detected from the content.
 */
export function* jsonItems(source: Buffer, notes: Notes): Generator<Item, void> {
  const bytes = withoutMark(source);
  const first = linesOf(bytes).next().value?.line;
  if (first === undefined) return;
  const isArray = first.subarray(0, 1024).toString().trimStart().startsWith('[');
  if (isArray || parseJson(first).error !== undefined) {
    const { value, error } = parseWrapper(bytes);
    if (error === undefined) return yield* itemsIn(value, undefined, notes);
    if (isStream(bytes)) return yield* streamItems(bytes, 1, notes);
    // If the first line is broken and more objects follow, the file is read as NDJSON, so that its other lines are
    // checked.
    if (isArray || !bytes.includes('\n{')) {
      yield { error, place: placeOfError(bytes, error) };
      return;
    }
  }
  yield* lineItems(bytes, notes);
}
