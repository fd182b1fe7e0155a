import { z } from 'zod';
import { idField, LIMITS, problemsIn, Refusal, wholeNumber } from '#contract';

export const pageLimitField = wholeNumber(1, LIMITS.ledgerPage);

/** Commands come from HTTP and from the shell alike, so they check their own arguments. */
export function checked<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (!result.success) throw new Refusal(problemsIn(result.error, input));
  return result.data;
}

const AFTER = 'The `next` of the page before.';

/** A whole number, or its digits as they come in a URL or on a command line. */
export const countField = (least: number, most: number): z.ZodType<number> =>
  z.preprocess(
    (value) => (typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value),
    wholeNumber(least, most),
  );

export const limitField = countField(1, 1_000).default(100);
export const afterIdField = idField.or(z.literal('')).default('').describe(AFTER);
export const afterSequenceField = z
  .string()
  .regex(/^\d{0,15}$/, 'must be the "next" of an earlier page')
  .default('')
  .describe(AFTER);
export const nextField = z.string().describe('The `after` of the next page, also when this one is empty.');

export const sequenceIn = (after: string): number | undefined => (after === '' ? undefined : Number(after));

/** The page that follows `after`, in order of id. */
export function pageById<Item>(
  all: readonly Item[],
  idOf: (item: Item) => string,
  { after, limit }: { after: string; limit: number },
): { items: Item[]; next: string } {
  const items = all
    .filter((item) => idOf(item) > after)
    .sort((a, b) => (idOf(a) < idOf(b) ? -1 : 1))
    .slice(0, limit);
  const last = items.at(-1);
  return { items, next: last === undefined ? after : idOf(last) };
}

/** The schema of a list that may be cut short. */
export const capped = <Item extends z.ZodType>(item: Item): z.ZodObject<{ count: z.ZodInt; items: z.ZodArray<Item> }> =>
  z.object({ count: z.int().describe('How many there are. `items` holds at most `limit`.'), items: z.array(item) });
