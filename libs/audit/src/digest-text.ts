import { createHash, type KeyObject } from 'node:crypto';
import { HASHED_PREFIX, headLinesOf, type Digest } from './digest.js';
import { rulesLinesOf, signatureOf } from './signatures.js';

/** Writes a digest as JSON, a page of accounts at a time. */
export class DigestText implements AsyncIterable<string> {
  /** The digest's hash, once all of the text has been read. */
  hash = '';

  constructor(
    private readonly pages: AsyncIterable<Digest['accounts']> | Iterable<Digest['accounts']>,
    private readonly key?: KeyObject,
  ) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<string> {
    const hash = createHash('sha256').update(HASHED_PREFIX);
    // Ed25519 cannot sign in parts, so a signed digest keeps a short line for each account.
    const rulesLines: string[] = [];
    let separator = '';
    yield '{"format":"termledger-digest","version":1,"accounts":[';
    for await (const accounts of this.pages) {
      if (accounts.length === 0) continue;
      hash.update(headLinesOf(accounts));
      if (this.key) rulesLines.push(rulesLinesOf(accounts));
      yield separator + JSON.stringify(accounts).slice(1, -1);
      separator = ',';
    }
    this.hash = hash.digest('hex');
    const signature = this.key && signatureOf(this.hash, rulesLines.join(''), this.key);
    yield `],${JSON.stringify({ hash: this.hash, signature }).slice(1)}`;
  }
}

/** Writes an object that has at least one field as JSON, and adds a field whose value is JSON that comes in parts. */
export async function* withLastField(
  fields: object,
  name: string,
  value: AsyncIterable<string>,
  indent = '',
): AsyncGenerator<string> {
  const [newLine, space] = indent === '' ? ['', ''] : ['\n', ' '];
  const opening = JSON.stringify(fields, null, indent).slice(0, -1).trimEnd();
  yield `${opening},${newLine}${indent}${JSON.stringify(name)}:${space}`;
  yield* value;
  yield `${newLine}}`;
}
