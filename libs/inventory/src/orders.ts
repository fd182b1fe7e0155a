/** Gives the inventory's events their ids. */
import { createHash } from 'node:crypto';
import { idsVoidedBy, type BillingEvent } from '#contract';
import { lookOf } from '#findings';

type Made = Extract<BillingEvent, { type: `circuit.${string}` | 'plan.enrolled' | 'event.voided' }>;
type WithoutIds<Event> = Event extends unknown ? Omit<Event, 'id' | 'accountId'> : never;

/** An event that has no id and no account yet. */
export type Order = WithoutIds<Made>;

const PREFIX = 'inv-';

export const isFromInventory = ({ id }: BillingEvent): boolean => id.startsWith(PREFIX);

export const voidOf = ({ id }: BillingEvent): Order => ({ type: 'event.voided', eventId: id });

function identityOf(order: Order): unknown[] {
  if (order.type === 'event.voided') return [order.eventId];
  return [order.type === 'plan.enrolled' ? order.planId : lookOf(order.circuitId), order.effectiveOn, order.supersedes];
}

/**
 * An id comes from what happened, to what and when, and not from a row's place or its other content. So the same sheet
 * gives duplicates, and an altered one that was read without its history gives a conflict and not a second circuit.
 * An id that the history has used up, such as that of a disconnect since withdrawn, takes a number.
 */
export function withIds(orders: readonly Order[], accountId: string, history: readonly BillingEvent[]): BillingEvent[] {
  const taken = new Set(history.flatMap((event) => [event.id, ...idsVoidedBy(event)]));
  return orders.map((order) => {
    const hash = createHash('sha256')
      .update(JSON.stringify(identityOf(order)))
      .digest('hex');
    const stem = `${PREFIX}${order.type.replace(/.*\./, '')}-${hash.slice(0, 16)}`;
    let id = stem;
    for (let turn = 2; taken.has(id); turn++) id = `${stem}-${turn}`;
    taken.add(id);
    // A correction is a copy of the event that it supersedes, and so has an id to overwrite.
    return Object.assign({ id, type: order.type, accountId }, order, { id });
  });
}
