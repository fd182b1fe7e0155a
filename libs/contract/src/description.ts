import type { PlainDate } from '#calendar';
import { idsVoidedBy, type BillingEvent, type EventOf } from './events.js';

/** Who an account is or, for the account `*`, who the carrier is. */
export interface Description {
  readonly name: string;
  readonly address: readonly string[];
  /** The billing account number. */
  readonly ban: string | null;
  readonly paymentDays: number;
}

type Described = EventOf<'account.described'>;

const isLater = (a: Described, b: Described): boolean =>
  a.effectiveOn === b.effectiveOn ? a.id > b.id : a.effectiveOn > b.effectiveOn;

/**
 * Finds the description in force on a day among one account's events: the latest by date, and then by id, that is not
 * void. It replaces the earlier ones whole.
 */
export function descriptionOn(events: readonly BillingEvent[], day: PlainDate): Description | undefined {
  const voided = new Set(events.flatMap(idsVoidedBy));
  let latest: Described | undefined;
  for (const event of events) {
    if (event.type !== 'account.described' || event.effectiveOn > day || voided.has(event.id)) continue;
    if (latest === undefined || isLater(event, latest)) latest = event;
  }
  if (latest === undefined) return undefined;
  const { name, address = [], ban = null, paymentDays } = latest;
  return { name, address, ban, paymentDays };
}
