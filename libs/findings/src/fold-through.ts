import type { PlainDate } from '#calendar';
import type { Day, Fold } from '#engine';

type Entry = Day['entries'][number];

/** Plays a fold on through a date, and returns the entries on the way that pass a test. */
export function foldThrough(fold: Fold, date: PlainDate, isWanted?: (entry: Entry) => boolean): Entry[] {
  const wanted: Entry[] = [];
  for (const { entries } of fold.through(date)) {
    if (isWanted !== undefined) for (const entry of entries) if (isWanted(entry)) wanted.push(entry);
  }
  return wanted;
}
