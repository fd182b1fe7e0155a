/** How an answer shows the events that it rests on. */
import { z } from 'zod';
import { eventSchema } from '#contract';

const LONGEST_LIST = 100;

const arrivalSchema = z.object({
  sequence: z.int(),
  sender: z.string(),
  recordedAt: z.iso.datetime(),
  voided: z.boolean(),
  event: eventSchema,
});
export type ShownArrival = z.infer<typeof arrivalSchema>;

export const arrivalListSchema = z.object({
  count: z.int(),
  items: z.array(arrivalSchema).describe(`The first ${LONGEST_LIST} at most.`),
});
export type ArrivalList = z.infer<typeof arrivalListSchema>;

export const listOf = (arrivals: ShownArrival[]): ArrivalList => ({
  count: arrivals.length,
  items: arrivals.slice(0, LONGEST_LIST),
});
