import type { z } from 'zod';
import { LIMITS, problemsIn, Refusal, wholeNumber } from '#contract';

export const pageLimitField = wholeNumber(1, LIMITS.ledgerPage);

/** Commands come from HTTP and from the shell alike, so they check their own arguments. */
export function checked<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (!result.success) throw new Refusal(problemsIn(result.error, input));
  return result.data;
}
