import { describeProblem, type Problem } from '#contract';

const MAX_NOTES = 50;
const MAX_PLACES = 5;

interface Kind {
  readonly note: Problem & { readonly kind?: string };
  readonly places: string[];
  last?: string;
  more: number;
}

/** Joins words as a sentence does: `a, b and c`. */
export const listed = (words: readonly (string | number)[]): string =>
  words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} and ${String(words.at(-1))}`;

/** Quotes a file's own text in a message, cut to a length that can be read. */
export const quoted = (text: string): string => JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);

function placesOf({ places, more }: Kind): string | undefined {
  const [first] = places;
  if (places.length < 2) return first;
  const unit = /^(row|line|item) \d+$/.exec(first ?? '')?.[1];
  const isAlike = unit !== undefined && places.every((place) => place.startsWith(`${unit} `));
  const names = isAlike ? places.map((place) => place.slice(unit.length + 1)) : places;
  return `${isAlike ? `${unit}s ` : ''}${listed(more > 0 ? [...names, `${more} more`] : names)}`;
}

/** Collects what the reading of one source assumed or skipped. Notes with the same field and message are joined. */
export class Notes {
  private readonly kinds = new Map<string, Kind>();
  private leftOut = 0;

  /**
   * `where` is a place within the source, such as `row 3`, without the source's name. Notes that quote
   * different values are joined if they have the same `kind`, and the first then serves as the example.
   */
  add(note: Problem & { readonly kind?: string }): void {
    const key = `${note.field ?? ''}\n${note.kind ?? note.message}`;
    let kind = this.kinds.get(key);
    if (!kind && this.kinds.size < MAX_NOTES) this.kinds.set(key, (kind = { note, places: [], more: 0 }));
    if (!kind) this.leftOut += 1;
    else if (note.where !== undefined && note.where !== kind.last && !kind.places.includes(note.where)) {
      kind.last = note.where;
      if (kind.places.length < MAX_PLACES) kind.places.push(note.where);
      else kind.more += 1;
    }
  }

  /** One line for each kind of note, starting with the source's name. */
  warnings(source: string): string[] {
    const lines = [...this.kinds.values()].map((kind) => {
      const places = placesOf(kind);
      const example = kind.note.kind !== undefined && kind.places.length > 1 ? 'for example, ' : '';
      return describeProblem({
        ...kind.note,
        message: example + kind.note.message,
        where: places === undefined ? source : `${source}, ${places}`,
      });
    });
    return this.leftOut === 0 ? lines : [...lines, `${source}: ${this.leftOut} more notes are left out`];
  }
}
