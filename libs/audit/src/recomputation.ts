import { figuresIn, type Content, type DueEntry } from '#engine';
import { columnAfter, copyText, entryColumns, plainText } from './chain.js';
import type { Report } from './chain-check.js';

const CACHED_DETAILS = 10_000;
const byText = new Map<string, string>();
const byContent = new WeakMap<Content, string>();

function postedKey(row: readonly string[]): string {
  const details = row[13] ?? '';
  let figures = byText.get(details);
  if (figures === undefined) {
    if (byText.size >= CACHED_DETAILS) byText.clear();
    byText.set(details, (figures = figuresIn(JSON.parse(plainText(details)) as object)));
  }
  return [row[2], row[4], row[5], row[6], row[9], row[10], figures].join('\t');
}

function dueKey({ date, planId, circuitId, eventId, content }: DueEntry): string {
  let figures = byContent.get(content);
  if (figures === undefined) byContent.set(content, (figures = figuresIn(content.details)));
  return [
    date,
    copyText(planId),
    copyText(circuitId),
    copyText(eventId),
    content.kind,
    copyText(content.amount),
    figures,
  ].join('\t');
}

/** Walks the standing entries and the fold in lockstep. Only what has not yet found its match is held. */
export class Recomputation {
  private readonly owed = new Map<string, number>();
  private reached = '';
  private day: readonly DueEntry[] = [];
  private next = 0;

  constructor(
    private readonly days: Iterator<{ date: string; entries: readonly DueEntry[] }>,
    private readonly report: Report,
  ) {}

  /** The quick way, which nearly every row takes: it is the fold's next entry, to the letter. */
  takeIfNext(line: string): boolean {
    const dateAt = columnAfter(line, columnAfter(line, 0));
    const periodAt = columnAfter(line, dateAt);
    const date = line.slice(dateAt, periodAt - 1);
    if (date !== this.reached) this.advanceTo(date);
    const due = this.day[this.next];
    const recordedAt = line.lastIndexOf('\t', line.lastIndexOf('\t') - 1);
    if (due?.date !== date || line.slice(columnAfter(line, periodAt), recordedAt) !== entryColumns(due, null, null))
      return false;
    this.next += 1;
    return true;
  }

  /** For a row that is out of the fold's order, replaces another, or is worded otherwise. */
  add(row: readonly string[], sequence: number): void {
    this.advanceTo(row[2] ?? '');
    const key = postedKey(row);
    while (!this.owed.has(key) && this.next < this.day.length) this.setNextAside();
    const count = this.owed.get(key);
    if (count === undefined) this.report(sequence, 'does not follow from the events');
    else if (count === 1) this.owed.delete(key);
    else this.owed.set(key, count - 1);
  }

  finish(nextSequence: number): void {
    while (this.owed.size === 0 && this.advance());
    const [key] = this.owed.keys();
    if (key === undefined) return;
    const figures = key
      .split('\t')
      .slice(0, 6)
      .filter((column) => column !== '\\N');
    this.report(nextSequence, `is missing: the events call for ${figures.join(' ')}`);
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
