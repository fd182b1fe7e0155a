import { addDays, earlierOf, firstOfMonth } from '#calendar';
import type { BillingEvent, DatedEvent } from '#contract';
import { Publication, RateBook } from '#rates';
import { Account } from './account.js';
import { eventsInForce } from './day-events.js';
import { Fold } from './fold.js';
import type { Tariffs } from './plan.js';
import { Pricing } from './pricing.js';
import { readSnapshot } from './snapshot.js';

/** Raise it when a rule or the snapshot's layout changes. Snapshots of another version are then rebuilt. */
export const ENGINE_VERSION = 1;

/** An account with no events never begins. */
const NEVER = '9998-01-01';

const publicationsIn = (events: readonly DatedEvent[]): Publication[] =>
  events.filter((event) => event.type === 'rates.published').map((event) => new Publication(event));

/** Events in, entries out. It reads no clock and does no I/O. Use one for many accounts: they share its prices. */
export class Engine {
  private readonly generalPricing: Pricing;

  /** `generalEvents` are those of the account `*`. */
  constructor(
    private readonly tariffs: Tariffs,
    generalEvents: readonly BillingEvent[],
  ) {
    this.generalPricing = new Pricing(new RateBook(publicationsIn(eventsInForce(generalEvents))));
  }

  /**
   * Takes one account's events, in any order and each once. After a snapshot, events dated up to it may be left out,
   * except publications and those that void or supersede another.
   */
  fold(events: readonly BillingEvent[], snapshot?: string): Fold {
    const inForce = eventsInForce(events);
    const pricing = this.pricingFor(inForce);
    if (snapshot !== undefined) return new Fold(readSnapshot(snapshot, this.tariffs, pricing), inForce);
    const firstDate = inForce.reduce((first, event) => earlierOf(first, event.effectiveOn), NEVER);
    return new Fold(new Account(this.tariffs, pricing, addDays(firstOfMonth(firstDate), -1)), inForce);
  }

  private pricingFor(events: readonly DatedEvent[]): Pricing {
    const own = publicationsIn(events);
    return own.length === 0
      ? this.generalPricing
      : new Pricing(new RateBook([...this.generalPricing.book.publications, ...own]));
  }
}
