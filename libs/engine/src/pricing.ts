import type { Edition, RateBook } from '#rates';
import type { Content } from './entry.js';
import { PriceList, type Frequency } from './price-list.js';
import type { ListedPrice, RateBasis } from './price.js';

/** Bounds the memory of a long run. Past it, the caches start again. */
const MOST_RESULTS_KEPT = 60_000;

/** A rate book with its cache of prices, shared by all the accounts that see the same publications. */
export class Pricing {
  private readonly lists = new Map<string, PriceList>();
  private readonly contents = new Map<string, Map<ListedPrice, readonly Content[]>>();
  private resultsKept = 0;

  constructor(readonly book: RateBook) {}

  list(basis: RateBasis, frequency: Frequency, current: Edition): PriceList {
    const protection = frequency === 'monthly' ? basis.protection : undefined;
    const protectedFrom = protection && this.book.editionOn(protection.since);
    const tables = basis.tables.map(({ plan, termYears, level }) => [plan, termYears, level].join());
    const clause = frequency === 'nonrecurring' ? basis.nonrecurringClause : basis.recurringClause;
    const key = [frequency, current, protectedFrom, protection?.restructuresApply, clause, ...tables].join('|');
    let list = this.lists.get(key);
    if (list === undefined) {
      list = new PriceList(this.book, basis, frequency, { protectedFrom, current }, () => {
        this.countResult();
      });
      this.lists.set(key, list);
    }
    return list;
  }

  /** What is posted for a price on an occasion (a stretch of days, an installation), worked out once. */
  contentsOf(price: ListedPrice, occasion: string, workOut: () => readonly Content[]): readonly Content[] {
    let byPrice = this.contents.get(occasion);
    if (byPrice === undefined) this.contents.set(occasion, (byPrice = new Map<ListedPrice, readonly Content[]>()));
    let contents = byPrice.get(price);
    if (contents === undefined) {
      byPrice.set(price, (contents = workOut()));
      this.countResult();
    }
    return contents;
  }

  private countResult(): void {
    if (++this.resultsKept < MOST_RESULTS_KEPT) return;
    this.lists.clear();
    this.contents.clear();
    this.resultsKept = 0;
  }
}
