import { z } from 'zod';
import { digestSchema } from './digest.js';

export const headerSchema = z.object({
  format: z.literal('termledger-bundle'),
  version: z.literal(1),
  engine: z.int(),
  rates: z.int(),
  /** Null: every account. */
  scope: z.array(z.string()).nullable(),
  digest: digestSchema,
});
export type BundleHeader = z.infer<typeof headerSchema>;

/** What a ledger reflects. Knowing the reversed entries beforehand spares the check from remembering all others. */
export const groupSchema = z.array(
  z.object({
    accountId: z.string(),
    eventsSeen: z.int(),
    generalSeen: z.int(),
    reversed: z.array(z.int()),
  }),
);
export type AccountState = z.infer<typeof groupSchema>[number];

export const BUNDLE_END = 'END';

export const verdictSchema = z.object({
  accounts: z.int(),
  events: z.int(),
  entries: z.int(),
  faults: z
    .array(
      z.object({
        accountId: z.string(),
        table: z.enum(['events', 'ledger']),
        sequence: z.int(),
        reason: z.string(),
      }),
    )
    .describe('The first bad row of each account. Empty when all is well.'),
});
export type Verdict = z.infer<typeof verdictSchema>;
export type Fault = Verdict['faults'][number];
