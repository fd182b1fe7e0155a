import { columnAfter, FIRST_HASH, nextHash } from './chain.js';
import type { Head } from './digest.js';

export type Report = (sequence: number, reason: string) => void;

export function sequenceIn(row: string): number {
  const start = columnAfter(row, 0);
  return Number(row.slice(start, columnAfter(row, start) - 1));
}

/** Recomputes one hash chain row by row, and compares it with its head and with the heads in digests kept earlier. */
export class ChainCheck {
  sequence = 0;
  private hash = FIRST_HASH;

  constructor(
    private readonly head: Head,
    private readonly kept: readonly Head[],
    private readonly report: Report,
  ) {}

  /** `row` is a line as chain.ts defines it, followed by a tab and the stored hash. */
  add(row: string): void {
    this.sequence += 1;
    const cut = row.length - FIRST_HASH.length - 1;
    this.hash = nextHash(this.hash, row.slice(0, cut));
    if (sequenceIn(row) !== this.sequence) this.report(this.sequence, 'is missing');
    else if (row[cut] !== '\t' || this.hash !== row.slice(cut + 1))
      this.report(this.sequence, 'does not match its hash');
    else if (this.kept.some((kept) => kept.sequence === this.sequence && kept.hash !== this.hash)) {
      this.report(this.sequence, 'differs from a kept digest: this row or an earlier one was rewritten');
    }
  }

  finish(): void {
    const { sequence, head } = this;
    if (head.sequence > sequence) this.report(sequence + 1, 'is missing');
    else if (this.kept.some((kept) => kept.sequence > sequence))
      this.report(sequence + 1, 'is missing, though a kept digest covers it');
    else if (head.sequence < sequence) this.report(head.sequence + 1, 'lies beyond the head');
    else if (head.hash !== this.hash) this.report(sequence, 'does not match the head');
  }
}
