import type { EntryKind } from '#contract';
import { figuresIn, type Content, type DueEntry } from '#engine';
import type { Amount } from '#money';
import { columnAfter, contentText, copyText, plainText, subjectColumns } from './chain.js';

const CACHED_DETAILS = 10_000;
const byText = new Map<string, string>();
const byContent = new WeakMap<Content, string>();

const AMOUNT_IN_KEY = 4;

function postedKey(row: readonly string[]): string {
  const [kind, details] = [row[9] as EntryKind, row[13] ?? ''];
  let figures = byText.get(kind + details);
  if (figures === undefined) {
    if (byText.size >= CACHED_DETAILS) byText.clear();
    byText.set(kind + details, (figures = figuresIn(kind, JSON.parse(plainText(details)) as object)));
  }
  return [row[2], row[4], row[5], kind, row[10], figures].join('\t');
}

function dueKey({ date, planId, circuitId, content }: DueEntry): string {
  let figures = byContent.get(content);
  if (figures === undefined) byContent.set(content, (figures = figuresIn(content.kind, content.details)));
  return [date, copyText(planId), copyText(circuitId), content.kind, copyText(content.amount), figures].join('\t');
}

/** If a line has these whole columns at `start`, returns the position of the next. */
function after(line: string, start: number, columns: string): number | undefined {
  const end = start + columns.length;
  return line[end] === '\t' && line.slice(start, end) === columns ? end + 1 : undefined;
}

/** An entry that the events call for, and that the ledger lacks. */
export interface MissingEntry {
  readonly description: string;
  readonly amount: Amount | null;
}

/**
 * Compares the stored standing entries with those that the fold yields, reading both in step. Only the recomputed
 * entries that have no match yet are held in memory.
 */
export class Recomputation {
  private readonly owed = new Map<string, number>();
  private reached = '';
  private day: readonly DueEntry[] = [];
  private next = 0;

  constructor(private readonly days: Iterator<{ date: string; entries: readonly DueEntry[] }>) {}

  /**
   * Takes the fold's next entry, if the row equals it byte for byte. Nearly every row does, and this needs no parsing.
   */
  takeIfNext(line: string): DueEntry | undefined {
    const dateAt = columnAfter(line, columnAfter(line, 0));
    const periodAt = columnAfter(line, dateAt);
    const date = line.slice(dateAt, periodAt - 1);
    if (date !== this.reached) this.advanceTo(date);
    const due = this.day[this.next];
    if (due?.date !== date) return undefined;
    const contentAt = after(line, columnAfter(line, periodAt), subjectColumns(due, null, null));
    if (contentAt === undefined || after(line, contentAt, contentText(due.content)) === undefined) return undefined;
    this.next += 1;
    return due;
  }

  /**
   * Matches a row by its figures, and returns whether the events call for it. This is for a row that is out of the
   * fold's order, replaces another, or is worded differently.
   */
  take(row: readonly string[]): boolean {
    this.advanceTo(row[2] ?? '');
    const key = postedKey(row);
    while (!this.owed.has(key) && this.next < this.day.length) this.setNextAside();
    const count = this.owed.get(key) ?? 0;
    if (count > 1) this.owed.set(key, count - 1);
    else this.owed.delete(key);
    return count > 0;
  }

  /** Plays the fold to its end, and yields the entries that no row has matched. */
  *missing(): Generator<MissingEntry> {
    for (let hasMore = true; hasMore;) {
      hasMore = this.advance();
      for (const [key, count] of this.owed) {
        const columns = key.split('\t', AMOUNT_IN_KEY + 1).map((column) => (column === '\\N' ? null : column));
        const description = columns.filter((column) => column !== null).join(' ');
        for (let left = count; left > 0; left--) yield { description, amount: columns[AMOUNT_IN_KEY] ?? null };
      }
      this.owed.clear();
    }
  }

  private setNextAside(): void {
    const due = this.day[this.next++];
    const key = due && dueKey(due);
    if (key !== undefined) this.owed.set(key, (this.owed.get(key) ?? 0) + 1);
  }

  private advanceTo(date: string): void {
    while (this.reached < date && this.advance());
  }

  private advance(): boolean {
    while (this.next < this.day.length) this.setNextAside();
    const step = this.days.next();
    if (step.done) return false;
    ({ date: this.reached, entries: this.day } = step.value);
    this.next = 0;
    return true;
  }
}
