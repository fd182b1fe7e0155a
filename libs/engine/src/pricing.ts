import type { PlainDate } from '#calendar';
import { NO_FCC_PASSES, type Edition, type RateBook } from '#rates';
import type { Content } from './entry.js';
import { PriceList, tablesFor, type Frequency } from './price-list.js';
import type { ListedPrice, RateBasis } from './price.js';

/** The caches are emptied when they hold this many results, which bounds the memory of a long run. */
const MOST_RESULTS_KEPT = 60_000;

class Cache {
  readonly lists = new Map<string, PriceList>();
  readonly contents = new Map<string, Map<ListedPrice, readonly Content[]>>();
  private resultsKept = 0;

  countResult(): void {
    if (++this.resultsKept < MOST_RESULTS_KEPT) return;
    this.lists.clear();
    this.contents.clear();
    this.resultsKept = 0;
  }
}

/** A rate book with its cache of prices, shared by all the accounts that see the same publications. */
export class Pricing {
  constructor(
    readonly book: RateBook,
    private readonly fccPasses = NO_FCC_PASSES,
    private readonly cache = new Cache(),
  ) {}

  /**
   * [fcc-passes] Returns the pricing for an account that lets the FCC's publications of some days through its rate
   * protection. The cache is still shared, with the choice as part of each key that it can affect.
   */
  passingFccOn(isChosenOn: (date: PlainDate) => boolean): Pricing {
    return new Pricing(this.book, this.book.fccPasses(isChosenOn), this.cache);
  }

  list(basis: RateBasis, frequency: Frequency, current: Edition): PriceList {
    const protection = frequency === 'monthly' ? basis.protection : undefined;
    const protectedFrom = protection && this.book.editionOn(protection.since);
    const clause = frequency === 'nonrecurring' ? basis.nonrecurringClause : basis.recurringClause;
    const { fccPasses } = this;
    const overrides = protection?.restructuresApply === true ? `restructures ${fccPasses.key}` : '';
    let key = `${frequency}|${current}|${protectedFrom ?? ''}|${overrides}|${clause}`;
    for (const { plan, termYears, level } of tablesFor(basis, frequency))
      key += `|${plan},${termYears ?? ''},${level ?? ''}`;
    let list = this.cache.lists.get(key);
    if (list === undefined) {
      list = new PriceList(this.book, basis, frequency, { protectedFrom, current, fccPasses }, () => {
        this.cache.countResult();
      });
      this.cache.lists.set(key, list);
    }
    return list;
  }

  /**
   * Caches the entry contents for a price and an occasion, such as a stretch of days or an installation. Circuits with
   * the same price then share the same objects.
   */
  contentsOf(price: ListedPrice, occasion: string, workOut: () => readonly Content[]): readonly Content[] {
    let byPrice = this.cache.contents.get(occasion);
    if (byPrice === undefined)
      this.cache.contents.set(occasion, (byPrice = new Map<ListedPrice, readonly Content[]>()));
    let contents = byPrice.get(price);
    if (contents === undefined) {
      byPrice.set(price, (contents = workOut()));
      this.cache.countResult();
    }
    return contents;
  }
}
