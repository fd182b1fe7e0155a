import { lastOfMonth, monthOf, type Month, type PlainDate } from '#calendar';
import type { DueEntry } from './entry.js';
import type { Fold } from './fold.js';

export interface DueMonth {
  readonly month: Month;
  readonly due: DueEntry[];
}

/** The fold's entries by month. At a month that is complete, the fold is paused on its last day. */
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
