import type { EventOf } from '#contract';
import type { Edition, Rate } from './rate.js';
import { countLeading, lastLeading } from './sorted.js';

/** A rate that held at the end of a day, with the cause of the publication that set it. A filed rate has no cause. */
export interface HeldRate extends Rate {
  readonly cause: EventOf<'rates.published'>['cause'] | undefined;
}

/** The publications that the FCC caused and that one account lets through its rate protection. */
export interface FccPasses {
  readonly editions: ReadonlySet<Edition>;
  /** Equal sets of editions have equal keys, so that accounts which chose alike can share cached results. */
  readonly key: string;
}

export const NO_FCC_PASSES: FccPasses = { editions: new Set(), key: '' };

export interface ProtectedSpan {
  readonly from: Edition;
  readonly to: Edition;
  /** Whether a zone restructure, or a publication in `fccPasses`, overrides the protection. */
  readonly restructuresApply: boolean;
  readonly fccPasses?: FccPasses;
}

export interface ProtectedRate extends Rate {
  /** The reading that decided the rate, if a publication that the FCC caused had a say in it. */
  readonly reading?: 'fcc-protected' | 'fcc-passes';
}

/** Of two equal rates the earlier is kept, so that the source of a protected rate does not change. */
const lowerOf = (earlier: HeldRate, later: HeldRate | undefined): HeldRate =>
  later?.value.lt(earlier.value) === true ? later : earlier;

/**
 * Answers what one amount costs under rate protection, between any two editions. For n rates it takes n log n steps to
 * build, and log n for each answer.
 */
export class RateProtection {
  /** `lowest[k][i]` is the lowest of the 2^k rates that begin with the i-th. Two such runs cover any span. */
  private readonly lowest: (readonly HeldRate[])[];
  private readonly causedByFcc: readonly HeldRate[];
  private readonly overridesByKey = new Map<string, readonly HeldRate[]>();

  /** The rates come in order of edition. One that was replaced on its own day must not be among them. */
  constructor(private readonly rates: readonly HeldRate[]) {
    this.causedByFcc = rates.filter(({ cause }) => cause === 'fcc');
    this.lowest = [rates];
    for (let [runs, length] = [rates, 1]; 2 * length <= rates.length; length *= 2) {
      runs = runs.map((rate, at, shorter) => lowerOf(rate, shorter[at + length]));
      this.lowest.push(runs);
    }
  }

  rateOver({ from, to, restructuresApply, fccPasses = NO_FCC_PASSES }: ProtectedSpan): ProtectedRate | undefined {
    if (!restructuresApply) return this.lowestBetween(Math.min(from, to), to);
    const latestSince = (start: Edition, rates: readonly HeldRate[]): HeldRate | undefined => {
      const latest = lastLeading(rates, ({ edition }) => edition <= to);
      return latest !== undefined && latest.edition > start ? latest : undefined;
    };
    const override = latestSince(from, this.overrides(fccPasses));
    const start = override?.edition ?? Math.min(from, to);
    const rate = this.lowestBetween(start, to);
    if (rate === undefined) return undefined;
    if (override?.cause === 'fcc') return { ...rate, reading: 'fcc-passes' };
    const isFccHeldBack = latestSince(start, this.causedByFcc)?.value.gt(rate.value) === true;
    return isFccHeldBack ? { ...rate, reading: 'fcc-protected' } : rate;
  }

  /**
   * 2.11.1.1(A): a zone restructure sets the rate even when it raises it. [fcc-protected] A publication that the FCC
   * caused does not. [fcc-passes] It does, if the account had chosen so on the publication's day.
   */
  private overrides({ editions, key }: FccPasses): readonly HeldRate[] {
    let overrides = this.overridesByKey.get(key);
    if (overrides === undefined) {
      overrides = this.rates.filter(({ cause, edition }) => cause === 'zone-restructure' || editions.has(edition));
      this.overridesByKey.set(key, overrides);
    }
    return overrides;
  }

  private lowestBetween(from: Edition, to: Edition): HeldRate | undefined {
    const first = Math.max(0, countLeading(this.rates, ({ edition }) => edition <= from) - 1);
    const end = countLeading(this.rates, ({ edition }) => edition <= to);
    if (end === 0) return undefined;
    const power = 31 - Math.clz32(end - first);
    const runs = this.lowest[power];
    const earlier = runs?.[first];
    return earlier && lowerOf(earlier, runs[end - 2 ** power]);
  }
}
