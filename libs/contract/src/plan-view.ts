import { z } from 'zod';
import { PLAN_NAMES } from './catalog.js';
import { planStatusField } from './entries.js';
import { dateField } from './fields.js';

export const standingSchema = z.object({
  counted: z.number(),
  minimum: z.int(),
  ceiling: z.int().nullable().describe('The highest whole count that meets the commitment.'),
  exactCeiling: z
    .number()
    .optional()
    .describe('Where the review averages several counts, the highest average that does.'),
  countsLeft: z.int().optional().describe('Where the review averages several counts, how many are still to be taken.'),
});
/** A plan's standing: the count that its next review would use, and the range that meets its commitment. */
export type Standing = z.infer<typeof standingSchema>;

export const planViewSchema = z.object({
  planId: z.string(),
  plan: z.enum(PLAN_NAMES),
  status: planStatusField,
  termYears: z.int(),
  termStart: dateField,
  termEnd: dateField,
  commitment: z.int().nullable(),
  level: z.int().nullable(),
  circuits: z.int(),
  standing: standingSchema.nullable(),
  nextReviewOn: dateField.nullable(),
  windowEndsOn: dateField.nullable(),
  graceEndsOn: dateField.nullable(),
});
/** A plan as the API, the console and the commands show it. */
export type PlanView = z.infer<typeof planViewSchema>;
