import { z } from 'zod';
import { amountField } from '#contract';
import { digestSchema } from './digest.js';
import { versionsSchema } from './rules.js';

export const headerSchema = z.object({
  format: z.literal('termledger-bundle'),
  version: z.literal(1),
  engine: z.int(),
  rates: z.int(),
  /** The accounts in the bundle, or null for all of them. */
  scope: z.array(z.string()).nullable(),
  digest: digestSchema,
});
export type BundleHeader = z.infer<typeof headerSchema>;

/**
 * For each account in a group: how much of the two logs its ledger has seen, and which entries are reversed. With that
 * list up front, the check need not remember every entry in case a reversal follows.
 */
export const groupSchema = z.array(
  z.object({
    accountId: z.string(),
    eventsSeen: z.int(),
    generalSeen: z.int(),
    reversed: z.array(z.int()),
    stored: z.object({ plans: z.unknown(), circuits: z.int() }).nullish(),
  }),
);
export type AccountState = z.infer<typeof groupSchema>[number];

export const BUNDLE_END = 'END';

/** Returns what follows the last line break. */
export async function forEachLine(text: AsyncIterable<string>, take: (line: string) => void): Promise<string> {
  let rest = '';
  for await (const chunk of text) {
    const lines = chunk.split('\n');
    lines[0] = rest + (lines[0] ?? '');
    rest = lines.pop() ?? '';
    for (const line of lines) take(line);
  }
  return rest;
}

export const verdictSchema = z.object({
  accounts: z.int(),
  events: z.int(),
  entries: z.int(),
  faults: z
    .array(
      z.object({
        accountId: z.string(),
        table: z.enum(['events', 'ledger', 'event_heads', 'ledger_heads', 'snapshots']),
        sequence: z.int().describe('0 when the fault is not in one row of a log.'),
        reason: z.string(),
      }),
    )
    .describe('The first bad row of each account. Empty when all is well.'),
  differences: z
    .array(
      z.object({
        accountId: z.string(),
        billedUnder: versionsSchema,
        entries: z.int().describe('How many entries `rebuild` would append.'),
        total: amountField.describe("What today's rules would bill, less what was billed."),
      }),
    )
    .describe("The accounts that were billed under earlier rules, and for which today's give something else."),
});
export type Verdict = z.infer<typeof verdictSchema>;
export type Fault = Verdict['faults'][number];
export type RuleDifference = Verdict['differences'][number];

/** A fault in a table that is derived from the logs. */
export const derivedFault = (accountId: string, table: Fault['table'], reason: string): Fault => ({
  accountId,
  table,
  sequence: 0,
  reason: `${reason}; "termledger rebuild" mends it`,
});

export const postingFault = (accountId: string, sequence: number): Fault => ({
  accountId,
  table: 'ledger',
  sequence,
  reason: 'disagrees with the postings',
});
