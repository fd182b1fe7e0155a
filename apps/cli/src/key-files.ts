import type { KeyObject } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { parseKey } from '#audit';
import { Refusal } from '#contract';
import { reasonOf } from './failure.js';

/** Reads a key for signing digests, or for checking their signatures. */
export function readKeyFile(kind: 'private' | 'public', file: string): KeyObject {
  let pem: string;
  try {
    pem = readFileSync(file, 'utf8');
  } catch (error) {
    throw new Refusal([{ where: file, message: `cannot be read: ${reasonOf(error)}` }]);
  }
  return parseKey(kind, pem, file);
}
