import { createPrivateKey, createPublicKey, sign, verify, type KeyObject } from 'node:crypto';
import { Refusal } from '#contract';
import type { Digest } from './digest.js';

/** A digest's hash does not cover the rules, which were added after its format was released. The signature does. */
export const rulesLinesOf = (accounts: Digest['accounts']): string =>
  accounts.map(({ accountId, rules }) => (rules ? `${accountId}\t${rules.engine}\t${rules.rates}\n` : '')).join('');

const signedBytes = (hash: string, rulesLines: string): Buffer =>
  Buffer.from(`termledger-digest-signature 1\n${hash}\n${rulesLines}`);

export const signatureOf = (hash: string, rulesLines: string, key: KeyObject): string =>
  sign(null, signedBytes(hash, rulesLines), key).toString('base64');

/** Returns the digest as it is when there is no key. */
export const signed = (digest: Digest, key?: KeyObject): Digest =>
  key ? { ...digest, signature: signatureOf(digest.hash, rulesLinesOf(digest.accounts), key) } : digest;

/** Throws unless the holder of the key signed the digest. `where` names the digest. */
export function requireSignature(digest: Digest, key: KeyObject, where: string): void {
  const { signature } = digest;
  if (signature === undefined) throw new Refusal([{ where, message: 'is not signed' }], 'bad-signature');
  if (verify(null, signedBytes(digest.hash, rulesLinesOf(digest.accounts)), key, Buffer.from(signature, 'base64')))
    return;
  throw new Refusal(
    [{ where, message: 'was changed after it was signed, or was signed with another key' }],
    'bad-signature',
  );
}

export function parseKey(kind: 'private' | 'public', pem: string, where: string): KeyObject {
  try {
    const key = (kind === 'private' ? createPrivateKey : createPublicKey)(pem);
    if (key.asymmetricKeyType === 'ed25519') return key;
  } catch {
    // OpenSSL's own message names only a decoder, so the refusal below is clearer.
  }
  throw new Refusal([{ where, message: `is not an Ed25519 ${kind} key in PEM form, with no passphrase` }]);
}
