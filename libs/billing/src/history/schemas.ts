import { z } from 'zod';
import {
  amountField,
  dateField,
  entrySchema,
  eventSchema,
  lineSchema,
  missingRateSchema,
  monthField,
  planViewSchema,
  storedEntrySchema,
} from '#contract';
import { quoteSchema } from '#outlook';

const LONGEST_LIST = 100;

const instantField = z.iso
  .datetime({ offset: true, error: 'must be a time such as 2015-01-31T09:30:00Z' })
  .refine((time) => time >= '1980' && time < '2101', 'must be in the years 1980 to 2100');

export const viewSchema = z.strictObject({
  on: dateField.describe('The last day to replay.'),
  knownAt: instantField.optional().describe('Use only the events recorded by then. Default: now.'),
});
export type View = z.infer<typeof viewSchema>;

export const twoViewsSchema = viewSchema.extend({
  fromOn: dateField.optional().describe('The last day of the view to compare with. Default: `on`.'),
  fromKnownAt: instantField.optional().describe('Its recorded time. Default: `knownAt`.'),
});
export type TwoViews = z.infer<typeof twoViewsSchema>;

const arrivalSchema = z.object({
  sequence: z.int(),
  sender: z.string(),
  recordedAt: z.iso.datetime(),
  voided: z.boolean(),
  event: eventSchema,
});
export type ShownArrival = z.infer<typeof arrivalSchema>;

const arrivalListSchema = z.object({
  count: z.int(),
  items: z.array(arrivalSchema).describe(`The first ${LONGEST_LIST} at most.`),
});
export type ArrivalList = z.infer<typeof arrivalListSchema>;

export const listOf = (arrivals: ShownArrival[]): ArrivalList => ({
  count: arrivals.length,
  items: arrivals.slice(0, LONGEST_LIST),
});

export const replaySchema = z.object({
  on: dateField,
  knownAt: z.string(),
  total: amountField,
  totals: z.array(z.object({ month: monthField, kind: entrySchema.shape.kind, count: z.int(), amount: amountField })),
  plans: z.array(planViewSchema),
});
export type Replay = z.infer<typeof replaySchema>;

export const replayDifferenceSchema = quoteSchema.extend({
  plans: z.array(z.object({ planId: z.string(), from: planViewSchema.nullable(), to: planViewSchema.nullable() })),
  arrived: arrivalListSchema.describe('The events that one view knows and the other does not.'),
});
export type ReplayDifference = z.infer<typeof replayDifferenceSchema>;

export const explanationSchema = z.object({
  entry: storedEntrySchema,
  rates: z.array(lineSchema),
  missingRates: z.array(missingRateSchema),
  readings: z.array(z.object({ name: z.string(), meaning: z.string() })),
  events: arrivalListSchema.describe('Its own event first; then those of its circuit, its plan and its rates.'),
  corrects: storedEntrySchema.nullable().describe('The entry that this one reversed or replaced.'),
  causedBy: arrivalListSchema.describe('The arrivals that led to that.'),
  correctedBy: z.array(storedEntrySchema).describe('Its own reversal and replacement.'),
  correctionCausedBy: arrivalListSchema,
});
export type Explanation = z.infer<typeof explanationSchema>;
