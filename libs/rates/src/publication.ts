import type { PlainDate } from '#calendar';
import { EVERY_ACCOUNT, RATE_AMOUNTS, tariffOf, type EventOf, type RateAmount, type RateRow } from '#contract';
import { money, toAmount } from '#money';
import { RATE_KEY_NAMES, rateKeyText, type RateKey } from './rate-key.js';

export type Amounts = Partial<Record<RateAmount, string>>;

/** 2.11.1.1(A)(2), (7): DS1 OPP rates are the month-to-month ones, less a percentage set by the term. */
const DS1_OPP_DISCOUNT_PERCENT: Partial<Record<number, number>> = { 1: 5, 3: 15, 5: 25 };

function discountPercentOf({ plan, termYears = 0, service, element }: RateKey): number | undefined {
  const isAccessDs1 = (service === 'ds1' || service === 'switched-ds1') && tariffOf(element) === 'access-service';
  return plan === 'opp' && isAccessDs1 ? DS1_OPP_DISCOUNT_PERCENT[termYears] : undefined;
}

const covers = (row: RateRow, key: RateKey): boolean =>
  RATE_KEY_NAMES.every((name) => row[name] === undefined || row[name] === key[name]);

/** A `rates.published` event, with a cache of the amounts that it sets for each rate key. */
export class Publication {
  readonly effectiveOn: PlainDate;
  readonly isGeneral: boolean;
  readonly source: string;
  private readonly answers = new Map<string, Amounts>();

  constructor(readonly event: EventOf<'rates.published'>) {
    this.effectiveOn = event.effectiveOn;
    this.isGeneral = event.accountId === EVERY_ACCOUNT;
    this.source = `${this.isGeneral ? 'general' : 'event'}:${event.id}`;
  }

  /**
   * Returns the amounts that the publication sets for a key. If several rows give the same amount, the last row wins.
   */
  amountsFor(key: RateKey, keyText: string = rateKeyText(key)): Amounts {
    let amounts = this.answers.get(keyText);
    if (amounts === undefined) this.answers.set(keyText, (amounts = this.readRows(key)));
    return amounts;
  }

  private readRows(key: RateKey): Amounts {
    const amounts: Amounts = {};
    const discountPercent = discountPercentOf(key);
    const monthToMonth: RateKey = { ...key, plan: 'month-to-month', termYears: undefined };
    for (const row of this.event.rates) {
      if (covers(row, key)) {
        for (const name of RATE_AMOUNTS) if (row[name] !== undefined) amounts[name] = row[name];
      } else if (discountPercent !== undefined && covers(row, monthToMonth)) {
        for (const name of ['monthly', 'perMile'] as const) {
          const full = row[name];
          if (full !== undefined)
            amounts[name] = toAmount(
              money(full)
                .times(100 - discountPercent)
                .div(100),
            );
        }
      }
    }
    return amounts;
  }
}
