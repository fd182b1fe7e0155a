/** Finds which of our circuits a bill means, however it spells the id. */
import { groupBy } from '#outlook';

const folded = (id: string): string => id.normalize('NFKC').toUpperCase();
const wordsOf = (id: string): string[] => folded(id).match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];

/** An id without its case, spacing and punctuation. */
export const gistOf = (id: string): string => wordsOf(id).join('');

/** Ever looser spellings. The first that fits decides, so two of our circuits that look alike stay apart. */
const SPELLINGS: readonly ((id: string) => string)[] = [
  // A CSV file guards an id that looks like a formula with an apostrophe.
  (id): string => id.replace(/^'(?=\s*[=+\-@＝＋－＠])/, '').trim(),
  (id): string => id.replace(/\s/g, ''),
  (id): string => folded(id).replace(/\s/g, ''),
  (id): string => wordsOf(id).join(' '),
  gistOf,
  // A spreadsheet drops the leading zeros of an id that is all digits.
  (id): string => (/^\d+$/.test(id) ? id.replace(/^0+/, '') : ''),
];

/** The places in an id's gist at which punctuation or a space parts two digits. */
function breaksIn(id: string): number[] {
  const words = wordsOf(id);
  let place = 0;
  return words.flatMap((word, at) => {
    place += word.length;
    return /\d$/.test(word) && /^\d/.test(words[at + 1] ?? '') ? [place] : [];
  });
}

/** `1-23` may be written `123`, but it is not `12-3`. */
function partsNumbersAlike(a: string, b: string): boolean {
  const [these, those] = [breaksIn(a), breaksIn(b)];
  return these.every((place) => those.includes(place)) || those.every((place) => these.includes(place));
}

export class CircuitIds {
  private readonly indexes: Map<string, string[]>[] = [];
  private readonly found = new Map<string, string[]>();

  /** `current` maps each id that a circuit has ever had to the one that it has in the period. */
  constructor(
    private readonly current: ReadonlyMap<string, string>,
    private readonly isCharged: (id: string) => boolean,
  ) {}

  /** Returns the circuits that an id can mean: none, one, or several if it cannot be told. */
  find(written: string): string[] {
    const exact = this.current.get(written);
    if (exact !== undefined) return [exact];
    let ids = this.found.get(written);
    if (ids === undefined) this.found.set(written, (ids = written === '' ? [] : this.search(written)));
    return ids;
  }

  private search(written: string): string[] {
    for (const [at, spell] of SPELLINGS.entries()) {
      const spelling = spell(written);
      if (spelling === '') continue;
      const index = (this.indexes[at] ??= groupBy(this.current.keys(), spell));
      const alike = (index.get(spelling) ?? []).filter((id) => partsNumbersAlike(id, written));
      const ids = [...new Set(alike.map((id) => this.current.get(id) ?? id))].sort();
      const charged = ids.filter(this.isCharged);
      if (ids.length > 0) return charged.length === 1 ? charged : ids;
    }
    return [];
  }
}
