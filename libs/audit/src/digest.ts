import { hash } from 'node:crypto';
import { z } from 'zod';
import { Refusal } from '#contract';
import { versionsSchema } from './rules.js';

const headSchema = z.object({ sequence: z.int().min(0), hash: z.string() });

export const digestSchema = z.object({
  format: z.literal('termledger-digest'),
  version: z.literal(1),
  accounts: z.array(
    z.object({
      accountId: z.string(),
      events: headSchema,
      ledger: headSchema,
      rules: versionsSchema.optional().describe("Those of the account's last settlement."),
    }),
  ),
  hash: z.string().describe('SHA-256 over all the heads.'),
  signature: z.string().optional().describe('Ed25519, in base64, over the hash and the rules.'),
});

export type Head = z.infer<typeof headSchema>;
export type Digest = z.infer<typeof digestSchema>;

export const HASHED_PREFIX = 'termledger-digest 1\n';

export const headLinesOf = (accounts: Digest['accounts']): string =>
  accounts
    .map(({ accountId, events, ledger }) =>
      [accountId, events.sequence, events.hash, ledger.sequence, `${ledger.hash}\n`].join('\t'),
    )
    .join('');

export function digestOf(accounts: Digest['accounts']): Digest {
  return {
    format: 'termledger-digest',
    version: 1,
    accounts,
    hash: hash('sha256', HASHED_PREFIX + headLinesOf(accounts)),
  };
}

export const isIntact = (digest: Digest): boolean => digestOf(digest.accounts).hash === digest.hash;

export function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function parseDigest(text: string, where: string): Digest {
  const digest = digestSchema.safeParse(jsonIn(text.trim())).data;
  if (digest && isIntact(digest)) return digest;
  throw new Refusal([{ where, message: digest ? 'does not match its own hash' : 'is not a digest of version 1' }]);
}
