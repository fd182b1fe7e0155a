import type { Change, Content, DueEntry } from '#engine';
import { negate } from '#money';
import type { NewEntry, PostedEntry } from '#store';

const negatedContents = new WeakMap<Content, Content>();

function negated(content: Content): Content {
  let opposite = negatedContents.get(content);
  if (!opposite) {
    opposite = { ...content, amount: content.amount === null ? null : negate(content.amount) };
    negatedContents.set(content, opposite);
  }
  return opposite;
}

/** The rows for a difference. A replacement directly follows its reversal. */
export function* entriesFor(changes: readonly Change<PostedEntry, DueEntry>[]): Generator<NewEntry> {
  for (const { reversed, added } of changes) {
    if (reversed) {
      yield { entry: { ...reversed, content: negated(reversed.content) }, reverses: reversed.sequence, replaces: null };
    }
    if (added) yield { entry: added, reverses: null, replaces: reversed?.sequence ?? null };
  }
}
