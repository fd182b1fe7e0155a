import type { Line, MissingRate, RateAmount, Reading, Service } from '#contract';
import { dollars, toRate, ZERO, type Money } from '#money';
import { significantKeys, type Edition, type FccPasses, type ProtectedRate, type RateBook, type RateKey } from '#rates';
import { counted, describeUnits, distinct, sumFormula, type ListedPrice, type RateBasis } from './price.js';
import type { Item, Shape } from './shape.js';

export type Frequency = 'monthly' | 'daily' | 'nonrecurring';

const PER_MILE = { monthly: 'perMile', daily: 'dailyPerMile', nonrecurring: undefined } as const;

type UnitPrice =
  | { rate: Money; formula: string; sources: string[]; readings: Reading[]; missing?: undefined }
  | { missing: MissingRate[] };

export const tablesFor = (
  { tables, nonrecurringTables = tables }: RateBasis,
  frequency: Frequency,
): RateBasis['tables'] => (frequency === 'nonrecurring' ? nonrecurringTables : tables);

/** A price list prices shapes on one rate basis, in one edition of the rates. It caches the price of each shape. */
export class PriceList {
  private readonly prices = new Map<string, ListedPrice>();

  constructor(
    private readonly book: RateBook,
    private readonly basis: RateBasis,
    private readonly frequency: Frequency,
    private readonly editions: { protectedFrom: Edition | undefined; current: Edition; fccPasses: FccPasses },
    private readonly onNewPrice: () => void,
  ) {}

  priceOf(shape: Shape): ListedPrice {
    let price = this.prices.get(shape.key);
    if (price === undefined) {
      this.prices.set(shape.key, (price = this.workOut(shape)));
      this.onNewPrice();
    }
    return price;
  }

  private workOut(shape: Shape): ListedPrice {
    const lines: Line[] = [];
    const missing: MissingRate[] = [];
    const terms: string[] = [];
    const readings = new Set<Reading>(this.editions.protectedFrom === undefined ? [] : ['rate-protection']);
    let total = ZERO;
    for (const item of shape.items) {
      const unit = this.unitPrice(shape.service, item);
      if (unit.missing !== undefined) {
        missing.push(...unit.missing);
        continue;
      }
      lines.push({ ...item, rate: toRate(unit.rate), sources: unit.sources });
      for (const reading of unit.readings) readings.add(reading);
      terms.push(`${unit.formula} x ${describeUnits(item.quantity, item.element)}`);
      total = total.plus(unit.rate.times(item.quantity));
    }
    return {
      total,
      lines,
      missing: distinct(missing),
      formula: sumFormula(terms),
      clause: this.frequency === 'nonrecurring' ? this.basis.nonrecurringClause : this.basis.recurringClause,
      readings: [...readings],
      signature: JSON.stringify([this.frequency, lines, missing]),
    };
  }

  private unitPrice(service: Service, item: Item): UnitPrice {
    const { element, miles = 0 } = item;
    const perMileAmount = item.miles === undefined ? undefined : PER_MILE[this.frequency];
    // 6.3.1(B), 7.16.4(B): transport of 0 miles has no recurring charge. Collocation transport has no such exception.
    if (perMileAmount !== undefined && miles === 0 && element !== 'collocation-transport') {
      return { rate: ZERO, formula: dollars(ZERO), sources: [], readings: [] };
    }
    const elementKey = { service, element, ...significantKeys(service, element, item) };
    const tables = tablesFor(this.basis, this.frequency);
    const keys = tables.map((table) => ({ ...table, ...elementKey }));
    const amounts: RateAmount[] =
      perMileAmount !== undefined && miles > 0 ? [this.frequency, perMileAmount] : [this.frequency];
    const rates = amounts.map((amount) => this.rate(keys, amount));
    const [fixed, perMile] = rates;
    if (fixed === undefined || rates.includes(undefined)) {
      const lacking = amounts.filter((_, at) => rates[at] === undefined);
      return { missing: lacking.map((amount) => ({ ...tables[0], ...elementKey, amount })) };
    }
    const readings = rates.flatMap((rate) => rate?.reading ?? []);
    if (perMile === undefined)
      return { rate: fixed.value, formula: dollars(fixed.value), sources: [fixed.source], readings };
    return {
      rate: fixed.value.plus(perMile.value.times(miles)),
      formula: `(${dollars(fixed.value)} + ${dollars(perMile.value)} x ${counted(miles, 'mile')})`,
      sources: [...new Set([fixed.source, perMile.source])],
      readings,
    };
  }

  private rate(keys: readonly RateKey[], amount: RateAmount): ProtectedRate | undefined {
    const { protectedFrom, current, fccPasses } = this.editions;
    if (protectedFrom === undefined) return this.book.rate(keys, amount, current);
    const restructuresApply = this.basis.protection?.restructuresApply ?? false;
    return this.book.lowestRate(keys, amount, { from: protectedFrom, to: current, restructuresApply, fccPasses });
  }
}
