import { z } from 'zod';
import {
  amountField,
  dateField,
  entrySchema,
  monthField,
  PLAN_NAMES,
  planStatusField,
  planViewSchema,
  verdictField,
} from '#contract';

export const quotedEntrySchema = entrySchema
  .omit({ id: true, sequence: true, period: true, reverses: true, replaces: true })
  .extend({ change: z.enum(['added', 'removed']).describe('A removed entry has its amount negated.') });
export type QuotedEntry = z.infer<typeof quotedEntrySchema>;

export const quoteSchema = z.object({
  through: dateField,
  total: amountField.describe('How much more would be billed; negative if less. See `incomplete`.'),
  incomplete: z
    .object({ unratedCharges: z.int(), unratedPenalties: z.int().describe('How many of those are penalties.') })
    .optional()
    .describe('Present if some added charges have no rate. `total` is then the sum of the other changes only.'),
  kinds: z.array(z.object({ kind: entrySchema.shape.kind, added: z.int(), removed: z.int(), amount: amountField })),
  entries: z.array(quotedEntrySchema).describe('The first `limit` changes of each kind. The totals cover all.'),
});
export type Quote = z.infer<typeof quoteSchema>;

const costSchema = z.object({
  amount: amountField.nullable().describe('Null while a rate is missing.'),
  working: z.string(),
});
export type Cost = z.infer<typeof costSchema>;

export const leavingCostSchema = costSchema.extend({ on: dateField });
export type LeavingCost = z.infer<typeof leavingCostSchema>;

export const reviewForecastSchema = z.object({
  on: dateField,
  verdict: verdictField,
  commitment: z.int(),
  minimum: z.int(),
  counted: z.number(),
  working: z.string(),
  penalty: costSchema.nullable(),
  unitsToAvoid: z.int().describe('SALs or terminations to add today to avoid the penalty; negative, to take off.'),
});
export type ReviewForecast = z.infer<typeof reviewForecastSchema>;

export const forecastSchema = z.object({
  on: dateField,
  plans: z.array(
    z.object({
      planId: z.string(),
      plan: z.enum(PLAN_NAMES),
      status: planStatusField,
      nextReview: reviewForecastSchema.nullable(),
      costOfLeaving: costSchema,
    }),
  ),
});
export type Forecast = z.infer<typeof forecastSchema>;

const courseMonthSchema = planViewSchema.pick({ status: true, commitment: true, standing: true }).extend({
  month: monthField,
  units: z.int().describe("The SALs, terminations or other units on the plan at the month's end."),
  review: reviewForecastSchema.pick({ on: true, verdict: true, counted: true }).nullable(),
  penalties: amountField.nullable().describe('The sum of those dated in the month.'),
});
export type CourseMonth = z.infer<typeof courseMonthSchema>;

export const courseSchema = z.object({ on: dateField, plan: planViewSchema, months: z.array(courseMonthSchema) });
export type Course = z.infer<typeof courseSchema>;
