import type { EntryKind } from '#contract';
import { figuresIn } from './figures.js';

/** The fields that decide whether a posted entry is still right. Everything else in an entry is description. */
export interface Comparable {
  readonly date: string;
  readonly planId: string | null;
  readonly circuitId: string | null;
  readonly content: { readonly kind: EntryKind; readonly amount: string | null; readonly details: object };
}

/** An entry to reverse, an entry to add, or both. With both, the added entry replaces the reversed one. */
export interface Change<Posted, Due> {
  readonly reversed?: Posted;
  readonly added?: Due;
}

/**
 * Returns a function that gives the same number to contents with the same amount and figures. Many entries share one
 * content, so it is serialised only once, and the number keeps the map keys short.
 */
function numberingOfFigures(): (content: Comparable['content']) => number {
  const byContent = new Map<Comparable['content'], number>();
  const byFigures = new Map<string, number>();
  return (content) => {
    const known = byContent.get(content);
    if (known !== undefined) return known;
    const figures = `${content.amount ?? ''} ${figuresIn(content.kind, content.details)}`;
    const number = byFigures.get(figures) ?? byFigures.size;
    byFigures.set(figures, number);
    byContent.set(content, number);
    return number;
  };
}

// An id is never empty and holds no control character, so these keys cannot collide.
const subjectOf = ({ content, date, planId, circuitId }: Comparable): string =>
  `${content.kind}\t${date}\t${planId ?? ''}\t${circuitId ?? ''}`;

/** This compares what `subjectOf` joins, and builds no string. */
const isSameSubject = (a: Comparable, b: Comparable): boolean =>
  (a.circuitId ?? '') === (b.circuitId ?? '') &&
  (a.planId ?? '') === (b.planId ?? '') &&
  a.date === b.date &&
  a.content.kind === b.content.kind;

/** Holds entries until they are matched. Entries with the same key are taken in their original order. */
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

/**
 * Returns the changes that turn the standing entries into the due ones. Reversals with no replacement come first, and
 * the rest follow the order of `due`.
 */
export function difference<Posted extends Comparable, Due extends Comparable>(
  standing: readonly Posted[],
  due: readonly Due[],
): Change<Posted, Due>[] {
  if (standing.length === 0) return due.map((added) => ({ added }));
  const figuresOf = numberingOfFigures();
  const posted = new Unmatched(standing, (entry) => `${subjectOf(entry)}\t${figuresOf(entry.content)}`);
  const missing = due.filter((entry) => posted.take(entry) === undefined);
  const outdated = new Unmatched(posted.rest(), subjectOf);
  const additions = missing.map((added) => ({ reversed: outdated.take(added), added }));
  return [...outdated.rest().map((reversed) => ({ reversed })), ...additions];
}

/** Finds the nearest two positions, from the given ones on, at which both lists have the same subject. */
function nextInStep(
  a: readonly Comparable[],
  b: readonly Comparable[],
  fromA: number,
  fromB: number,
): [number, number] {
  const [seenInA, seenInB] = [new Map<string, number>(), new Map<string, number>()];
  for (let [inA, inB] = [fromA, fromB]; inA < a.length || inB < b.length; inA++, inB++) {
    const [subjectA, subjectB] = [a[inA], b[inB]].map((entry) => entry && subjectOf(entry));
    if (subjectA !== undefined) {
      const match = seenInB.get(subjectA);
      if (match !== undefined) return [inA, match];
      seenInA.set(subjectA, inA);
    }
    if (subjectB !== undefined) {
      const match = seenInA.get(subjectB);
      if (match !== undefined) return [match, inB];
      seenInB.set(subjectB, inB);
    }
  }
  return [a.length, b.length];
}

/**
 * Returns every circuit whose entries differ between two lists, with null for the entries of no circuit. It walks the
 * lists side by side, which is quick when they are nearly alike. It may also name a circuit whose entries only moved.
 */
export function circuitsThatMayDiffer(a: readonly Comparable[], b: readonly Comparable[]): Set<string | null> {
  const circuits = new Set<string | null>();
  const figuresOf = numberingOfFigures();
  for (let [inA, inB] = [0, 0]; inA < a.length || inB < b.length;) {
    const one = a[inA];
    const other = b[inB];
    if (one && other && isSameSubject(one, other)) {
      if (one.content !== other.content && figuresOf(one.content) !== figuresOf(other.content))
        circuits.add(one.circuitId);
      inA += 1;
      inB += 1;
      continue;
    }
    const [toA, toB] = nextInStep(a, b, inA, inB);
    for (const { circuitId } of [...a.slice(inA, toA), ...b.slice(inB, toB)]) circuits.add(circuitId);
    [inA, inB] = [toA, toB];
  }
  return circuits;
}
