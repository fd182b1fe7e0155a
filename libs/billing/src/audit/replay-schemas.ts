import { z } from 'zod';
import { versionsSchema } from '#audit';
import { amountField, dateField, entrySchema, monthField, planViewSchema } from '#contract';
import { quoteSchema } from '#outlook';
import { arrivalListSchema } from '../ledger/arrivals.js';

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

const sums = {
  total: amountField,
  totals: z.array(z.object({ month: monthField, kind: entrySchema.shape.kind, count: z.int(), amount: amountField })),
};

export const replaySchema = z.object({
  on: dateField,
  knownAt: z.string(),
  rules: versionsSchema.describe("Today's rules, by which `total`, `totals`, `plans` and the entries are recomputed."),
  ...sums,
  plans: z.array(planViewSchema),
  billed: z
    .object({ rules: versionsSchema.nullable(), closedThrough: dateField.nullable(), ...sums })
    .describe('What the ledger really held at that time, for the days through `on`.'),
});
export type Replay = z.infer<typeof replaySchema>;

export const replayDifferenceSchema = quoteSchema.extend({
  plans: z.array(z.object({ planId: z.string(), from: planViewSchema.nullable(), to: planViewSchema.nullable() })),
  arrived: arrivalListSchema.describe('The events that one view knows and the other does not.'),
});
export type ReplayDifference = z.infer<typeof replayDifferenceSchema>;
