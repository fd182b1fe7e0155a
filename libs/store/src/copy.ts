import copyStreams from 'pg-copy-streams';
import { nextHash } from '#audit';
import type { Session } from './database.js';

const CHUNK_CHARACTERS = 1_000_000;

/**
 * Gathers lines of COPY text. Each flush is a whole COPY, so the connection is free for queries in between, and
 * waiting for it lets the event loop run.
 */
export class CopyBuffer {
  private text = '';

  /** `target` is a table and its columns. */
  constructor(
    private readonly session: Session,
    private readonly target: string,
  ) {}

  get isFull(): boolean {
    return this.text.length >= CHUNK_CHARACTERS;
  }

  add(line: string): void {
    this.text += `${line}\n`;
  }

  /** Adds a line with its hash as the last column, and returns that hash. */
  addChained(previousHash: string, line: string): string {
    const hash = nextHash(previousHash, line);
    this.text += `${line}\t\\\\x${hash}\n`;
    return hash;
  }

  async flush(): Promise<void> {
    if (this.text === '') return;
    const chunk = Buffer.from(this.text);
    this.text = '';
    await new Promise((resolve, reject) => {
      const stream = copyStreams.from(`COPY ${this.target} FROM STDIN`).on('finish', resolve).on('error', reject);
      this.session.client.query(stream).end(chunk);
    });
  }
}

/** Records as one array per field: the parameters of an `unnest`. */
export const columnsOf = <Row>(rows: readonly Row[], ...fields: (keyof Row)[]): unknown[][] =>
  fields.map((field) => rows.map((row) => row[field]));
