/**
 * This file alone defines the bytes that are hashed, and changing them breaks every stored chain. A row's line is its
 * columns, without the hash, in PostgreSQL's COPY text format, so one string serves the write, the hash and a later
 * check.
 */
import { hash } from 'node:crypto';
import type { Month, PlainDate } from '#calendar';
import type { Content, DueEntry } from '#engine';

export const EVENT_COLUMNS = 'account_id, sequence, id, type, effective_on, cancels_others, recorded_at, sender, body';
export const LEDGER_COLUMNS =
  'account_id, sequence, date, period, plan_id, circuit_id, event_id, reverses, replaces, ' +
  'kind, amount, clause, working, details, readings, recorded_at';

export const FIRST_HASH = '0'.repeat(64);

export const hashedText = (previousHash: string, line: string): string => `${previousHash}\t${line}`;
export const hashOf = (text: string | Buffer): string => hash('sha256', text);
export const nextHash = (previousHash: string, line: string): string => hashOf(hashedText(previousHash, line));

const NULL = '\\N';
const ESCAPES: Record<string, string> = {
  '\\': '\\\\',
  '\b': '\\b',
  '\f': '\\f',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
  '\v': '\\v',
};
const NEEDS_ESCAPE = /[\\\b\f\n\r\t\v]/;
const EVERY_ESCAPE = new RegExp(NEEDS_ESCAPE, 'g');

/** Escapes one column as `COPY ... TO` writes it. */
export function copyText(text: string | null): string {
  if (text === null) return NULL;
  return NEEDS_ESCAPE.test(text) ? text.replace(EVERY_ESCAPE, (found) => ESCAPES[found] ?? found) : text;
}

/** A quicker `copyText` for the output of JSON.stringify, in which only backslashes need escaping. */
export const copyJson = (json: string): string => (json.includes('\\') ? json.replaceAll('\\', '\\\\') : json);

export interface EventRow {
  readonly accountId: string;
  readonly id: string | null;
  readonly type: string;
  readonly effectiveOn: PlainDate | null;
  readonly cancelsOthers: boolean;
  readonly body: string;
}

/** The columns that the log adds to an event when it records it. */
interface Recording {
  readonly sequence: number;
  /** An ISO 8601 time in UTC, with milliseconds. */
  readonly recordedAt: string;
  readonly sender: string;
}

export function eventLine(row: EventRow, { sequence, recordedAt, sender }: Recording): string {
  return (
    `${copyText(row.accountId)}\t${sequence}\t${copyText(row.id)}\t${row.type}\t${row.effectiveOn ?? NULL}\t` +
    `${row.cancelsOthers ? 't' : 'f'}\t${recordedAt}\t${copyText(sender)}\t${copyJson(row.body)}`
  );
}

export interface LedgerRow {
  readonly accountId: string;
  readonly sequence: number;
  readonly period: Month;
  readonly entry: DueEntry;
  readonly reverses: number | null;
  readonly replaces: number | null;
  /** An ISO 8601 time in UTC, with milliseconds. */
  readonly recordedAt: string;
}

const contentTexts = new WeakMap<Content, string>();

/** Joins the columns from `kind` to `readings`. */
export function contentText(content: Content): string {
  let text = contentTexts.get(content);
  if (text === undefined) {
    const { kind, amount, clause, working, details, readings } = content;
    const json = [details, readings].map((value) => copyJson(JSON.stringify(value)));
    text = [...[kind, amount, clause, working].map(copyText), ...json].join('\t');
    contentTexts.set(content, text);
  }
  return text;
}

/** Joins the columns from `plan_id` to `replaces`. */
export const subjectColumns = (entry: DueEntry, reverses: number | null, replaces: number | null): string =>
  `${copyText(entry.planId)}\t${copyText(entry.circuitId)}\t${copyText(entry.eventId)}\t` +
  `${reverses ?? NULL}\t${replaces ?? NULL}`;

export function ledgerLine({ accountId, sequence, period, entry, reverses, replaces, recordedAt }: LedgerRow): string {
  const columns = `${subjectColumns(entry, reverses, replaces)}\t${contentText(entry.content)}`;
  return `${copyText(accountId)}\t${sequence}\t${entry.date}\t${period}\t${columns}\t${recordedAt}`;
}

const UNESCAPES = new Map(Object.entries(ESCAPES).map(([plain, escaped]) => [escaped, plain]));

/** The inverse of `copyText`, for a column that is not null. */
export const plainText = (column: string): string => column.replace(/\\./g, (found) => UNESCAPES.get(found) ?? found);

/** Returns the position of the column that follows the one at `start`. */
export const columnAfter = (line: string, start: number): number => line.indexOf('\t', start) + 1;
