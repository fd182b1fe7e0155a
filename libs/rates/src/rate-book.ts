import type { PlainDate } from '#calendar';
import { RATE_AMOUNTS, type RateAmount } from '#contract';
import { money, type Money } from '#money';
import { filedRow } from './filed-rates.js';
import type { Publication } from './publication.js';
import { rateKeyText, type RateKey } from './rate-key.js';

/** A state of the book: edition 0 is the filed tables, and edition n has the first n publications. */
export type Edition = number;

export interface Rate {
  readonly value: Money;
  /** Where this amount first came from. Restating it keeps the source, so that nothing is reposted. */
  readonly source: string;
  /** The edition whose row is in force. */
  readonly edition: Edition;
  readonly isAccountsOwn: boolean;
}

type RateHistory = Record<RateAmount, Rate[]>;

function inOrderOfEffect(a: Publication, b: Publication): number {
  if (a.effectiveOn !== b.effectiveOn) return a.effectiveOn < b.effectiveOn ? -1 : 1;
  if (a.event.id !== b.event.id) return a.event.id < b.event.id ? -1 : 1;
  return Number(b.isGeneral) - Number(a.isGeneral);
}

/** The rates that one account sees through time: its own rows, then general ones, then the filed tables. */
export class RateBook {
  readonly publications: readonly Publication[];
  private readonly histories = new Map<string, RateHistory>();

  constructor(publications: readonly Publication[]) {
    this.publications = publications.toSorted(inOrderOfEffect);
  }

  editionOn(date: PlainDate): Edition {
    return this.publications.findLastIndex((publication) => publication.effectiveOn <= date) + 1;
  }

  /** The amount under the first of the keys that has one. */
  rate(keys: readonly RateKey[], amount: RateAmount, edition: Edition): Rate | undefined {
    for (const key of keys) {
      const rate = this.historyOf(key)[amount].findLast((step) => step.edition <= edition);
      if (rate !== undefined) return rate;
    }
    return undefined;
  }

  /** The lowest amount in force on any day between two editions. A zone restructure may start it afresh. */
  lowestRate(
    keys: readonly RateKey[],
    amount: RateAmount,
    span: { from: Edition; to: Edition; restructuresApply: boolean },
  ): Rate | undefined {
    let lowest = this.rate(keys, amount, Math.min(span.from, span.to));
    for (let edition = span.from + 1; edition <= span.to; edition++) {
      const rate = this.rate(keys, amount, edition);
      if (rate === undefined) continue;
      const publication = this.publications[edition - 1];
      const isRestructure = rate.edition === edition && publication?.event.cause === 'zone-restructure';
      const outlastsItsDay = this.publications[edition]?.effectiveOn !== publication?.effectiveOn;
      if (span.restructuresApply && isRestructure) lowest = rate;
      else if (outlastsItsDay && (lowest === undefined || rate.value.lt(lowest.value))) lowest = rate;
    }
    return lowest;
  }

  private historyOf(key: RateKey): RateHistory {
    const keyText = rateKeyText(key);
    let history = this.histories.get(keyText);
    if (history === undefined) this.histories.set(keyText, (history = this.trace(key, keyText)));
    return history;
  }

  private trace(key: RateKey, keyText: string): RateHistory {
    const history: RateHistory = { monthly: [], perMile: [], nonrecurring: [], daily: [], dailyPerMile: [] };
    const filed = filedRow(key);
    for (const amount of RATE_AMOUNTS) {
      const steps = history[amount];
      if (filed?.[amount] !== undefined) {
        steps.push({ value: money(filed[amount]), source: `tariff:${filed.clause}`, edition: 0, isAccountsOwn: false });
      }
      this.publications.forEach((publication, at) => {
        const published = publication.amountsFor(key, keyText)[amount];
        const before = steps.at(-1);
        if (published === undefined || (before?.isAccountsOwn === true && publication.isGeneral)) return;
        const value = money(published);
        const source = before?.value.eq(value) === true ? before.source : publication.source;
        steps.push({ value, source, edition: at + 1, isAccountsOwn: !publication.isGeneral });
      });
    }
    return history;
  }
}
