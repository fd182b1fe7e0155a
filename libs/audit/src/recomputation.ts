import { figuresIn, type Content, type DueEntry } from '#engine';
import { copyText, plainText } from './chain.js';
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
  private day: string[] = [];
  private next = 0;

  constructor(
    private readonly days: Iterator<{ date: string; entries: readonly DueEntry[] }>,
    private readonly report: Report,
  ) {}

  add(row: readonly string[], sequence: number): void {
    while (this.reached < (row[2] ?? '')) if (!this.advance()) break;
    const key = postedKey(row);
    if (this.day[this.next] === key) {
      this.next += 1;
      return;
    }
    this.setDayAside();
    const count = this.owed.get(key);
    if (count === undefined) this.report(sequence, 'does not follow from the events');
    else if (count === 1) this.owed.delete(key);
    else this.owed.set(key, count - 1);
  }

  finish(nextSequence: number): void {
    do this.setDayAside();
    while (this.owed.size === 0 && this.advance());
    const [key] = this.owed.keys();
    if (key === undefined) return;
    const figures = key
      .split('\t')
      .slice(0, 6)
      .filter((column) => column !== '\\N');
    this.report(nextSequence, `is missing: the events call for ${figures.join(' ')}`);
  }

  private setDayAside(): void {
    for (const key of this.day.slice(this.next)) this.owed.set(key, (this.owed.get(key) ?? 0) + 1);
    this.day = [];
    this.next = 0;
  }

  private advance(): boolean {
    this.setDayAside();
    const step = this.days.next();
    if (step.done) return false;
    this.reached = step.value.date;
    this.day = step.value.entries.map(dueKey);
    return true;
  }
}
