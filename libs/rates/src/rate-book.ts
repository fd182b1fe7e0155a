import type { PlainDate } from '#calendar';
import { RATE_AMOUNTS, type RateAmount } from '#contract';
import { money } from '#money';
import { filedRow } from './filed-rates.js';
import type { Publication } from './publication.js';
import { rateKeyText, type RateKey } from './rate-key.js';
import {
  RateProtection,
  type FccPasses,
  type HeldRate,
  type ProtectedRate,
  type ProtectedSpan,
} from './rate-protection.js';
import type { Edition, Rate } from './rate.js';
import { inOrderOfDay } from './revisions.js';
import { countLeading, lastLeading } from './sorted.js';

type RateHistory = Record<RateAmount, Rate[]>;

function inOrderOfEffect(a: Publication, b: Publication): number {
  if (a.effectiveOn !== b.effectiveOn) return a.effectiveOn < b.effectiveOn ? -1 : 1;
  return inOrderOfDay(a.event, b.event) || Number(b.isGeneral) - Number(a.isGeneral);
}

/**
 * The history of one account's rates. Its own publications override the general ones, which override the filed tables.
 */
export class RateBook {
  readonly publications: readonly Publication[];
  private readonly histories = new Map<string, RateHistory>();
  private readonly protections = new Map<string, RateProtection>();

  constructor(publications: readonly Publication[]) {
    this.publications = publications.toSorted(inOrderOfEffect);
  }

  editionOn(date: PlainDate): Edition {
    return countLeading(this.publications, ({ effectiveOn }) => effectiveOn <= date);
  }

  /** Looks up a rate in an edition, under the first of the keys that has one. */
  rate(keys: readonly RateKey[], amount: RateAmount, edition: Edition): Rate | undefined {
    for (const key of keys) {
      const rate = lastLeading(this.historyOf(key)[amount], (step) => step.edition <= edition);
      if (rate !== undefined) return rate;
    }
    return undefined;
  }

  /**
   * Returns the lowest rate that held on any day between two editions. A publication that overrides the protection sets
   * the rate even when it raises it, and earlier rates no longer count.
   */
  lowestRate(keys: readonly RateKey[], amount: RateAmount, span: ProtectedSpan): ProtectedRate | undefined {
    const name = [amount, ...keys.map(rateKeyText)].join('\n');
    let protection = this.protections.get(name);
    if (protection === undefined)
      this.protections.set(name, (protection = new RateProtection(this.heldRates(keys, amount))));
    return protection.rateOver(span);
  }

  /** Picks the publications that the FCC caused on the days that pass a test. */
  fccPasses(passesOn: (date: PlainDate) => boolean): FccPasses {
    const editions = new Set<Edition>();
    // The key lists only the editions at which the answer changes, so it stays short in a long book.
    const turns: Edition[] = [];
    this.publications.forEach(({ event, effectiveOn }, at) => {
      if (event.cause !== 'fcc') return;
      const [passes, lastPassed] = [passesOn(effectiveOn), turns.length % 2 === 1];
      if (passes) editions.add(at + 1);
      if (passes !== lastPassed) turns.push(at + 1);
    });
    return { editions, key: turns.join() };
  }

  /** Lists each rate that held at the end of a day. One that was replaced on its own day was never billed. */
  private heldRates(keys: readonly RateKey[], amount: RateAmount): HeldRate[] {
    const { publications } = this;
    const held: HeldRate[] = [];
    for (let edition = 0; edition <= publications.length; edition++) {
      const endsDay = publications[edition - 1]?.effectiveOn !== publications[edition]?.effectiveOn;
      const rate = edition === 0 || endsDay ? this.rate(keys, amount, edition) : undefined;
      if (rate !== undefined && rate.edition !== held.at(-1)?.edition)
        held.push({ ...rate, cause: publications[rate.edition - 1]?.event.cause });
    }
    return held;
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
