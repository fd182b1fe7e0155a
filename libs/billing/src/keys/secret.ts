import { createHash, randomBytes } from 'node:crypto';

export const newSecret = (): string => `tl_${randomBytes(32).toString('base64url')}`;

/** A secret is 256 random bits, so a slow, salted hash would add nothing. */
export const hashSecret = (secret: string): Buffer => createHash('sha256').update(secret).digest();
