import { z } from 'zod';
import { dateField, DETAILS_SCHEMAS, PLAN_NAMES, RATE_AMOUNTS, rateKeysSchema } from '#contract';

const capped = <Item extends z.ZodType>(item: Item): z.ZodObject<{ count: z.ZodInt; items: z.ZodArray<Item> }> =>
  z.object({ count: z.int().describe('How many there are. `items` holds at most `limit`.'), items: z.array(item) });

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
  kind: z.enum(['window', 'grace']),
  endsOn: dateField.describe('The last day to answer.'),
  daysLeft: z.int(),
  closedThrough: dateField.describe('The day that the plan is known up to.'),
});

const failureSchema = z.object({ accountId: z.string(), closedThrough: dateField.nullable(), message: z.string() });

export const workListSchema = z.object({
  on: dateField,
  days: z.int(),
  failures: capped(failureSchema).describe('Accounts that failed to settle.'),
  deadlines: capped(deadlineSchema).describe('Review windows and grace periods about to end, soonest first.'),
  rejections: capped(rejectionSchema).describe('Standing rejections, oldest first.'),
  unrated: capped(unratedSchema).describe('Rows of rates that an account lacks, oldest first.'),
});
export type WorkList = z.infer<typeof workListSchema>;
