import { hash } from 'node:crypto';
import { z } from 'zod';
import { Refusal } from '#contract';

const headSchema = z.object({ sequence: z.int().min(0), hash: z.string() });

export const digestSchema = z.object({
  format: z.literal('termledger-digest'),
  version: z.literal(1),
  accounts: z.array(z.object({ accountId: z.string(), events: headSchema, ledger: headSchema })),
  hash: z.string().describe('SHA-256 over all the heads.'),
});

export type Head = z.infer<typeof headSchema>;
export type Digest = z.infer<typeof digestSchema>;

export function digestOf(accounts: Digest['accounts']): Digest {
  const lines = accounts.map(({ accountId, events, ledger }) =>
    [accountId, events.sequence, events.hash, ledger.sequence, `${ledger.hash}\n`].join('\t'),
  );
  return {
    format: 'termledger-digest',
    version: 1,
    accounts,
    hash: hash('sha256', `termledger-digest 1\n${lines.join('')}`),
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
