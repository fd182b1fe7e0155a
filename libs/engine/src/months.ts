import { lastOfMonth, monthOf, type Month, type PlainDate } from '#calendar';
import { difference, type Change } from './difference.js';
import type { DueEntry } from './entry.js';
import type { Fold } from './fold.js';

export interface DueMonth {
  readonly month: Month;
  readonly due: DueEntry[];
}

/**
 * Yields the fold's entries a month at a time. When a complete month is yielded, the fold is paused on its last day, so
 * the caller may take a snapshot.
 */
export function* dueMonths(fold: Fold, through: PlainDate): Generator<DueMonth> {
  let due: DueEntry[] = [];
  for (const { date, entries } of fold.through(through)) {
    for (const entry of entries) due.push(entry);
    if (date !== lastOfMonth(date)) continue;
    yield { month: monthOf(date), due };
    due = [];
  }
  if (due.length > 0) yield { month: monthOf(through), due };
}

export interface FoldThrough {
  readonly fold: Fold;
  readonly through: PlainDate;
}

/**
 * Yields, for each month, the changes that turn one fold's entries into another's. The two may begin in different
 * months.
 */
export function* differenceByMonth(from: FoldThrough, to: FoldThrough): Generator<Change<DueEntry, DueEntry>[]> {
  const [oldMonths, newMonths] = [dueMonths(from.fold, from.through), dueMonths(to.fold, to.through)];
  const next = (months: Generator<DueMonth>): DueMonth | undefined => months.next().value as DueMonth | undefined;
  for (let [before, after] = [next(oldMonths), next(newMonths)]; before !== undefined || after !== undefined;) {
    const [month] = [before?.month, after?.month].sort();
    const [standing, due] = [before, after].map((side) => (side?.month === month ? side?.due : undefined));
    yield difference(standing ?? [], due ?? []);
    if (standing !== undefined) before = next(oldMonths);
    if (due !== undefined) after = next(newMonths);
  }
}
