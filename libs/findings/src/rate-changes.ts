/**
 * Finds what publications do to the rates. A rate book answers for one key by reading every row, which is too slow for
 * all keys at once, so this goes the other way: from each row to the keys that it covers.
 */
import { addDays, type PlainDate } from '#calendar';
import {
  RATE_AMOUNTS,
  type BillingEvent,
  type DatedEvent,
  type EventOf,
  type RateAmount,
  type RateKeys,
  type RateRow,
} from '#contract';
import { eventsInForce } from '#engine';
import { money, type Money } from '#money';
import { groupBy } from '#outlook';
import { FILED_ROWS, filedRow, Publication, RateBook, rateKeyText, type RateKey } from '#rates';
import { amountsBilled, keysIn, offersIn } from './rate-offers.js';

export type Published = EventOf<'rates.published'>;

/** One amount of one key. */
interface Slot {
  readonly key: RateKey;
  readonly amount: RateAmount;
  /** What was published for it, in order, with only the row that held at the end of each day. */
  readonly steps: Step[];
}

interface Step {
  readonly event: Published;
  /** Rows count from 1. */
  readonly row: number;
  readonly rate: string;
}

export interface RateChange extends Step {
  readonly key: RateKey;
  readonly amount: RateAmount;
  readonly replaced: string;
}

/** Picks changes by their two rates. A wide row makes thousands of changes alike, so each pair is tested only once. */
export function changesWhere(
  changes: readonly RateChange[],
  passes: (now: Money, before: Money) => boolean,
): RateChange[] {
  const answers = new Map<string, Map<string, boolean>>();
  return changes.filter(({ rate, replaced }) => {
    let ofRate = answers.get(rate);
    if (ofRate === undefined) answers.set(rate, (ofRate = new Map<string, boolean>()));
    let answer = ofRate.get(replaced);
    if (answer === undefined) ofRate.set(replaced, (answer = passes(money(rate), money(replaced))));
    return answer;
  });
}

const FILED_STATES = [...new Set(FILED_ROWS.map(({ state }) => state))];

/** The publications among some events, in order of effect. */
export function publicationsIn(inForce: readonly DatedEvent[]): Published[] {
  const events = inForce.filter((event) => event.type === 'rates.published');
  return new RateBook(events.map((event) => new Publication(event))).publications.map(({ event }) => event);
}

export class PublishedRates {
  /** Each rate that held at the end of a day and differs from the one that it replaced. */
  readonly changes: RateChange[] = [];
  private readonly slots = new Map<string, Slot>();
  private readonly slotsOfRow = new Map<string, Slot[]>();
  /** No state at all stands for each state that neither the filed tables nor a row names. */
  private readonly states: RateKeys['state'][];

  /** An account's own publications lie over the `general` ones. */
  constructor(
    readonly publications: readonly Published[],
    private readonly general?: PublishedRates,
  ) {
    const named = publications.flatMap(({ rates }) => rates.map(({ state }) => state));
    this.states = [...new Set([undefined, ...(general?.states ?? FILED_STATES), ...named])];
    for (const [day, events] of groupBy(publications, ({ effectiveOn }) => effectiveOn)) this.publish(day, events);
  }

  private publish(day: PlainDate, events: readonly Published[]): void {
    const holding = new Map<Slot, Step>();
    for (const event of events) {
      event.rates.forEach((row, at) => {
        for (const amount of RATE_AMOUNTS) {
          const rate = row[amount];
          if (rate === undefined) continue;
          const step = { event, row: at + 1, rate };
          for (const slot of this.slotsOf(row)) if (slot.amount === amount) holding.set(slot, step);
        }
        if (row.plan !== 'month-to-month' || row.termYears !== undefined) return;
        // 2.11.1.1(A)(2): a month-to-month row may also set OPP rates.
        const alone = new Publication({ ...event, rates: [row] });
        for (const slot of this.slotsOf({ ...row, plan: 'opp' })) {
          const rate = alone.amountsFor(slot.key)[slot.amount];
          if (rate !== undefined) holding.set(slot, { event, row: at + 1, rate });
        }
      });
    }
    const dayBefore = addDays(day, -1);
    for (const [slot, step] of holding) {
      const { key, amount, steps } = slot;
      const replaced =
        steps.at(-1)?.rate ??
        this.rateOn(key, amount, dayBefore) ??
        this.rateOn(key, amount, day) ??
        this.fallbackOn(slot, day);
      if (replaced !== undefined && replaced !== step.rate)
        this.changes.push({ event: step.event, row: step.row, rate: step.rate, key, amount, replaced });
    }
    for (const [slot, step] of holding) slot.steps.push(step);
  }

  private rateOn(key: RateKey, amount: RateAmount, day: PlainDate): string | undefined {
    const known = this.states.includes(key.state) ? key : { ...key, state: undefined };
    const step = this.slots.get(rateKeyText(known) + amount)?.steps.findLast(({ event }) => event.effectiveOn <= day);
    return step?.rate ?? this.general?.rateOn(key, amount, day) ?? filedRow(key)?.[amount];
  }

  /** An element with no OPP or monthly extension rate was billed at its month-to-month one. */
  private fallbackOn({ key, amount }: Slot, day: PlainDate): string | undefined {
    if (key.plan !== 'opp' && key.plan !== 'monthly-extension') return undefined;
    return this.rateOn({ ...key, plan: 'month-to-month', termYears: undefined }, amount, day);
  }

  private slotsOf(row: RateRow): Slot[] {
    const rowText = rateKeyText(row);
    let slots = this.slotsOfRow.get(rowText);
    if (slots === undefined) {
      slots = offersIn(row).flatMap((offer) => {
        const amounts = amountsBilled(offer);
        return keysIn(offer, row, this.states).flatMap((key) => amounts.map((amount) => this.slotOf(key, amount)));
      });
      this.slotsOfRow.set(rowText, slots);
    }
    return slots;
  }

  private slotOf(key: RateKey, amount: RateAmount): Slot {
    const name = rateKeyText(key) + amount;
    const slot = this.slots.get(name) ?? { key, amount, steps: [] };
    this.slots.set(name, slot);
    return slot;
  }
}

const ratesOfLog = new WeakMap<readonly BillingEvent[], PublishedRates>();

/** The rates of the account `*`. They are read once for each array of events, however many accounts ask. */
export function generalRatesOf(general: readonly BillingEvent[]): PublishedRates {
  const rates = ratesOfLog.get(general) ?? new PublishedRates(publicationsIn(eventsInForce(general)));
  ratesOfLog.set(general, rates);
  return rates;
}
