import type { Line, MissingRate, RateAmount, Service } from '#contract';
import { dollars, toRate, ZERO, type Money } from '#money';
import { significantKeys, type Edition, type Rate, type RateBook, type RateKey } from '#rates';
import { counted, describeUnits, distinct, sumFormula, type ListedPrice, type RateBasis } from './price.js';
import type { Item, Shape } from './shape.js';

export type Frequency = 'monthly' | 'daily' | 'nonrecurring';

const PER_MILE = { monthly: 'perMile', daily: 'dailyPerMile', nonrecurring: undefined } as const;

type UnitPrice = { rate: Money; formula: string; sources: string[]; missing?: undefined } | { missing: MissingRate[] };

/** The prices of one basis in one edition of the rates. Each shape is worked out once. */
export class PriceList {
  private readonly prices = new Map<string, ListedPrice>();

  constructor(
    private readonly book: RateBook,
    private readonly basis: RateBasis,
    private readonly frequency: Frequency,
    private readonly editions: { protectedFrom: Edition | undefined; current: Edition },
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
    let total = ZERO;
    for (const item of shape.items) {
      const unit = this.unitPrice(shape.service, item);
      if (unit.missing !== undefined) {
        missing.push(...unit.missing);
        continue;
      }
      lines.push({ ...item, rate: toRate(unit.rate), sources: unit.sources });
      terms.push(`${unit.formula} x ${describeUnits(item.quantity, item.element)}`);
      total = total.plus(unit.rate.times(item.quantity));
    }
    return {
      total,
      lines,
      missing: distinct(missing),
      formula: sumFormula(terms),
      clause: this.frequency === 'nonrecurring' ? this.basis.nonrecurringClause : this.basis.recurringClause,
      readings: this.editions.protectedFrom === undefined ? [] : ['rate-protection'],
      signature: JSON.stringify([this.frequency, lines, missing]),
    };
  }

  private unitPrice(service: Service, item: Item): UnitPrice {
    const { element, miles = 0 } = item;
    const perMileAmount = item.miles === undefined ? undefined : PER_MILE[this.frequency];
    // 6.3.1(B), 7.16.4(B): the 0-mile band has no recurring charge. Collocation has no such band.
    if (perMileAmount !== undefined && miles === 0 && element !== 'collocation-transport') {
      return { rate: ZERO, formula: dollars(ZERO), sources: [] };
    }
    const elementKey = { service, element, ...significantKeys(service, element, item) };
    const keys = this.basis.tables.map((table) => ({ ...table, ...elementKey }));
    const amounts: RateAmount[] =
      perMileAmount !== undefined && miles > 0 ? [this.frequency, perMileAmount] : [this.frequency];
    const rates = amounts.map((amount) => this.rate(keys, amount));
    const [fixed, perMile] = rates;
    if (fixed === undefined || rates.includes(undefined)) {
      const lacking = amounts.filter((_, at) => rates[at] === undefined);
      return { missing: lacking.map((amount) => ({ ...this.basis.tables[0], ...elementKey, amount })) };
    }
    if (perMile === undefined) return { rate: fixed.value, formula: dollars(fixed.value), sources: [fixed.source] };
    return {
      rate: fixed.value.plus(perMile.value.times(miles)),
      formula: `(${dollars(fixed.value)} + ${dollars(perMile.value)} x ${counted(miles, 'mile')})`,
      sources: [...new Set([fixed.source, perMile.source])],
    };
  }

  private rate(keys: readonly RateKey[], amount: RateAmount): Rate | undefined {
    const { protectedFrom, current } = this.editions;
    if (protectedFrom === undefined) return this.book.rate(keys, amount, current);
    const restructuresApply = this.basis.protection?.restructuresApply ?? false;
    return this.book.lowestRate(keys, amount, { from: protectedFrom, to: current, restructuresApply });
  }
}
