import copyStreams from 'pg-copy-streams';
import { FIRST_HASH, hashedText, hashOf } from '#audit';
import type { Session } from './database.js';

const CHUNK_BYTES = 1024 * 1024;
const MOST_BYTES_PER_CHARACTER = 3;
const BEFORE_LINE = hashedText(FIRST_HASH, '').length;

/**
 * Gathers lines of COPY text. Each flush is a whole COPY, so the connection is free for queries in between, and
 * waiting for it lets the event loop run.
 */
export class CopyBuffer {
  private bytes = Buffer.alloc(0);
  private length = 0;

  /** `target` is a table and its columns. */
  constructor(
    private readonly session: Session,
    private readonly target: string,
  ) {}

  get isFull(): boolean {
    return this.length >= CHUNK_BYTES;
  }

  add(line: string): void {
    this.write(`${line}\n`);
  }

  /** Adds a line with its hash as the last column, and returns that hash. The line is encoded once, for both. */
  addChained(previousHash: string, line: string): string {
    const start = this.length;
    this.write(hashedText(previousHash, line));
    const hash = hashOf(this.bytes.subarray(start, this.length));
    this.bytes.copyWithin(start, start + BEFORE_LINE, this.length);
    this.length -= BEFORE_LINE;
    this.write(`\t\\\\x${hash}\n`);
    return hash;
  }

  /** Add nothing until this resolves, because the buffer is sent without being copied. */
  async flush(): Promise<void> {
    if (this.length === 0) return;
    await new Promise((resolve, reject) => {
      const stream = copyStreams.from(`COPY ${this.target} FROM STDIN`).on('finish', resolve).on('error', reject);
      this.session.client.query(stream).end(this.bytes.subarray(0, this.length));
    });
    this.length = 0;
  }

  private write(text: string): void {
    const mostNeeded = this.length + text.length * MOST_BYTES_PER_CHARACTER;
    if (mostNeeded > this.bytes.length) {
      const larger = Buffer.allocUnsafe(Math.max(mostNeeded, 2 * this.bytes.length));
      this.bytes.copy(larger, 0, 0, this.length);
      this.bytes = larger;
    }
    this.length += this.bytes.write(text, this.length);
  }
}

/** Records as one array per field: the parameters of an `unnest`. */
export const columnsOf = <Row>(rows: readonly Row[], ...fields: (keyof Row)[]): unknown[][] =>
  fields.map((field) => rows.map((row) => row[field]));
