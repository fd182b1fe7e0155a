import { z } from 'zod';
import { dateField, DETAILS_SCHEMAS, PLAN_NAMES, RATE_AMOUNTS, rateKeysSchema, shownFindingSchema } from '#contract';
import { DEADLINE_KINDS } from '#outlook';
import { holdSchema } from '../intake/list-holds.js';
import { incidentSchema } from '../operations/incidents.js';
import { restatementSchema } from '../settling/restatements.js';
import { capped } from '../shared/arguments.js';

const rejectionSchema = z.object({
  entryId: z.string(),
  accountId: z.string(),
  date: dateField,
  planId: z.string().nullable(),
  circuitId: z.string().nullable(),
  ...DETAILS_SCHEMAS.rejection.shape,
});

const unratedSchema = z.object({
  accountId: z.string(),
  publishFrom: dateField.describe('The `effectiveOn` to publish it with.'),
  row: rateKeysSchema
    .catchall(z.unknown())
    .describe('A row for `rates.published`. Each of `amounts` is null in it, and must be filled in.'),
  amounts: z.array(z.enum(RATE_AMOUNTS)),
  circuits: z.int().describe("How many wait for it. 0 when only a plan's charge does."),
  circuitIds: z.array(z.string()).describe('The first few.'),
});

const deadlineSchema = z.object({
  accountId: z.string(),
  planId: z.string(),
  plan: z.enum(PLAN_NAMES),
  kind: z.enum(DEADLINE_KINDS).describe('What ends: a term, a grace period, or the window after a review.'),
  endsOn: dateField.describe("The last day to answer. For an expiry it is the plan's `termEnd`."),
  daysLeft: z.int(),
  closedThrough: dateField.nullable().describe("The account's closing date, which the deadline does not depend on."),
});

const failedAccountSchema = z.object({
  accountId: z.string(),
  closedThrough: dateField.nullable(),
  message: z.string(),
});

export const workListSchema = z.object({
  on: dateField,
  days: z.int(),
  incidents: capped(incidentSchema).describe('Trouble with a Kafka topic. Empty when the list is for some accounts.'),
  failures: capped(failedAccountSchema).describe('Accounts that failed to settle.'),
  restatements: capped(
    z.object({ accountId: z.string(), closedThrough: dateField, ...restatementSchema.shape }),
  ).describe('Accounts whose closed days new rules would change. They get no entry until `rebuild` runs.'),
  holds: capped(holdSchema).describe('Held events that wait for a decision, oldest first.'),
  deadlines: capped(deadlineSchema).describe('Review windows, grace periods and terms about to end, soonest first.'),
  findings: capped(shownFindingSchema).describe('Doubts about valid events, by code, with new accounts last.'),
  rejections: capped(rejectionSchema).describe('Standing rejections, oldest first.'),
  unrated: capped(unratedSchema).describe('Rows of rates that an account lacks, oldest first.'),
});
export type WorkList = z.infer<typeof workListSchema>;
