import { z } from 'zod';
import type { BillingEvent } from '#contract';
import type { Arrival } from '#store';

const LONGEST_LIST = 100;

export interface KnownEvent extends Omit<Arrival, 'body'> {
  readonly event: BillingEvent | { type: 'books.closed'; through: string; id?: undefined };
}
export interface Capped<Item> {
  readonly count: number;
  readonly items: Item[];
}

export const cappedSchema = z.object({
  count: z.int(),
  items: z.array(z.looseObject({})).describe(`The last ${LONGEST_LIST} at most.`),
});
export const capped = <Item>(items: Item[]): Capped<Item> => ({
  count: items.length,
  items: items.slice(-LONGEST_LIST),
});
export const parsed = ({ body, ...arrival }: Arrival): KnownEvent => ({
  ...arrival,
  event: JSON.parse(body) as KnownEvent['event'],
});
export const eventsOf = (known: readonly KnownEvent[], accountId: string): BillingEvent[] =>
  known.flatMap(({ event, accountId: owner }) => (owner === accountId && event.type !== 'books.closed' ? [event] : []));
