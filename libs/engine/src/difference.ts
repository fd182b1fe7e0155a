/** What decides whether a posted entry still holds. Its wording (clause, working, readings) plays no part. */
export interface Comparable {
  readonly date: string;
  readonly planId: string | null;
  readonly circuitId: string | null;
  readonly eventId: string | null;
  readonly content: { readonly kind: string; readonly amount: string | null; readonly details: object };
}

/** An entry to reverse, one to add, or both: then the one added replaces the one reversed. */
export interface Change<Posted, Due> {
  readonly reversed?: Posted;
  readonly added?: Due;
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** An entry's details as text that is equal when their figures are. */
export const figuresIn = (details: object): string =>
  JSON.stringify({ ...details, message: undefined }, withSortedKeys);

/** Numbers contents by their figures, so that a shared content is serialised once and keys stay short. */
function numberingOfFigures(): (content: Comparable['content']) => number {
  const byContent = new Map<Comparable['content'], number>();
  const byFigures = new Map<string, number>();
  return (content) => {
    const known = byContent.get(content);
    if (known !== undefined) return known;
    const figures = `${content.amount ?? ''} ${figuresIn(content.details)}`;
    const number = byFigures.get(figures) ?? byFigures.size;
    byFigures.set(figures, number);
    byContent.set(content, number);
    return number;
  };
}

// An id is never empty and holds no control character, so these keys cannot collide.
const subjectOf = ({ content, date, planId, circuitId }: Comparable): string =>
  `${content.kind}\t${date}\t${planId ?? ''}\t${circuitId ?? ''}`;

/** A multiset of entries that hands out those of one key in their order. */
class Unmatched<Entry extends Comparable> {
  private readonly byKey = new Map<string, Entry[]>();
  private readonly taken = new Set<Entry>();

  constructor(
    private readonly entries: readonly Entry[],
    private readonly keyOf: (entry: Comparable) => string,
  ) {
    for (const entry of entries.toReversed()) {
      const key = keyOf(entry);
      const alike = this.byKey.get(key);
      if (alike) alike.push(entry);
      else this.byKey.set(key, [entry]);
    }
  }

  take(like: Comparable): Entry | undefined {
    const entry = this.byKey.get(this.keyOf(like))?.pop();
    if (entry) this.taken.add(entry);
    return entry;
  }

  rest(): Entry[] {
    return this.entries.filter((entry) => !this.taken.has(entry));
  }
}

/** The changes that turn the standing entries into those due. Plain reversals come first, then the order of `due`. */
export function difference<Posted extends Comparable, Due extends Comparable>(
  standing: readonly Posted[],
  due: readonly Due[],
): Change<Posted, Due>[] {
  if (standing.length === 0) return due.map((added) => ({ added }));
  const figuresOf = numberingOfFigures();
  const posted = new Unmatched(
    standing,
    (entry) => `${subjectOf(entry)}\t${entry.eventId ?? ''}\t${figuresOf(entry.content)}`,
  );
  const missing = due.filter((entry) => posted.take(entry) === undefined);
  const outdated = new Unmatched(posted.rest(), subjectOf);
  const additions = missing.map((added) => ({ reversed: outdated.take(added), added }));
  return [...outdated.rest().map((reversed) => ({ reversed })), ...additions];
}
