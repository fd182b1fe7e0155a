/** How an answer shows what settling would do. */
import { z } from 'zod';
import type { Month } from '#calendar';
import { entryId, entrySchema } from '#contract';
import type { DueEntry } from '#engine';
import { negate } from '#money';
import type { LedgerChange } from './account-difference.js';
import { restatementSchema } from './restatements.js';

export const failureSchema = z.object({
  accountId: z.string(),
  error: z.string(),
  restatement: restatementSchema.optional(),
});

/** An entry as the ledger has it or would have it. One that is not posted yet has no `id`. */
export const draftEntrySchema = entrySchema.omit({ sequence: true }).extend({ id: z.string().nullable() });
export type DraftEntry = z.infer<typeof draftEntrySchema>;

/** The rows that a change would append. */
export function draftsOf(accountId: string, period: Month, { reversed, added }: LedgerChange): DraftEntry[] {
  const reversedId = reversed ? entryId(accountId, reversed.sequence) : null;
  const draft = ({ date, planId, circuitId, eventId, content }: DueEntry): DraftEntry => ({
    id: null,
    accountId,
    date,
    period,
    planId,
    circuitId,
    eventId,
    reverses: null,
    replaces: null,
    ...content,
  });
  const amount = reversed?.content.amount ?? null;
  return [
    ...(reversed ? [{ ...draft(reversed), reverses: reversedId, amount: amount && negate(amount) }] : []),
    ...(added ? [{ ...draft(added), replaces: reversedId }] : []),
  ];
}
