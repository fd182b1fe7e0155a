import { addDays, earlierOf, firstOfMonth } from '#calendar';
import { firstDayBilledBy, type Alternative, type BillingEvent, type DatedEvent } from '#contract';
import { Publication, RateBook } from '#rates';
import { AccountAggregate } from './account.js';
import { Choices } from './choices.js';
import { eventsInForce } from './day-events.js';
import { Fold } from './fold.js';
import { Pricing } from './pricing.js';
import type { Tariffs } from './rules.js';
import { readSnapshot, resumeFrom, type MonthEnd } from './snapshot.js';

/**
 * Raise this, once in a release, if a rule or the snapshot's layout changes. Snapshots of another version are rebuilt.
 */
export const ENGINE_VERSION = 2;

/** The start date of an account with no events. It is later than any closing date, so the fold yields nothing. */
const NEVER = '9998-01-01';

const publicationsIn = (events: readonly DatedEvent[]): Publication[] =>
  events.filter((event) => event.type === 'rates.published').map((event) => new Publication(event));

interface FoldOptions {
  /** Supposes that an alternative reading has always held, and so needs a fold with no snapshot. */
  readonly alsoChosen?: Alternative;
  /**
   * False leaves out the recurring charges, which are most of the work, and so rejects the waivers of them. The plans,
   * the circuits and all other entries stay the same.
   */
  readonly isMetered?: boolean;
}

/**
 * The engine turns an account's events into entries. It reads no clock and does no I/O. Use one engine for many
 * accounts, because they share its cache of prices.
 */
export class Engine {
  private readonly generalPricing: Pricing;
  private readonly generalChoices: readonly DatedEvent[];

  /** `generalEvents` are the events of the account `*`, which hold for every account. */
  constructor(
    private readonly tariffs: Tariffs,
    generalEvents: readonly BillingEvent[],
  ) {
    const inForce = eventsInForce(generalEvents);
    this.generalPricing = new Pricing(new RateBook(publicationsIn(inForce)));
    this.generalChoices = inForce.filter(({ type }) => type === 'readings.chosen');
  }

  /**
   * Starts a fold over one account's events, which may be in any order but must hold no duplicates. With a snapshot,
   * events dated up to it may be left out, except publications, choices of readings, and events that void or supersede
   * another.
   */
  fold(
    events: readonly BillingEvent[],
    snapshot?: string | MonthEnd,
    { alsoChosen, isMetered }: FoldOptions = {},
  ): Fold {
    const inForce = eventsInForce(events);
    const choices = new Choices(inForce, this.generalChoices, alsoChosen);
    const pricing = this.pricingFor(inForce).passingFccOn((date) => choices.on(date).has('fcc-passes'));
    const state = typeof snapshot === 'string' ? readSnapshot(snapshot) : snapshot;
    if (state !== undefined) return new Fold(resumeFrom(state, this.tariffs, pricing, choices), inForce, isMetered);
    const firstDate = inForce.reduce((first, event) => earlierOf(first, firstDayBilledBy(event) ?? first), NEVER);
    return new Fold(
      new AccountAggregate(this.tariffs, pricing, choices, addDays(firstOfMonth(firstDate), -1)),
      inForce,
      isMetered,
    );
  }

  private pricingFor(events: readonly DatedEvent[]): Pricing {
    const own = publicationsIn(events);
    return own.length === 0
      ? this.generalPricing
      : new Pricing(new RateBook([...this.generalPricing.book.publications, ...own]));
  }
}
