import { isFields } from '#contract';
import { fromCents, toCents, type Amount } from '#money';
import { columnAfter } from './chain.js';

/** A row of `postings`. It may be forged, so its totals can hold anything. */
export interface StoredPosting {
  readonly first: number;
  readonly last: number;
  readonly month: string;
  readonly period: string;
  readonly totals: unknown;
}

/** How many entries of one plan and kind have each amount. Each distinct amount is then parsed once. */
interface Tally {
  readonly planId: string | null;
  readonly kind: string;
  readonly counts: Map<Amount | null, number>;
}

function totalOf({ planId, kind, counts }: Tally): unknown[] {
  let count = 0;
  let cents: bigint | undefined;
  for (const [amount, times] of counts) {
    count += times;
    if (amount !== null) cents = (cents ?? 0n) + toCents(amount) * BigInt(times);
  }
  return [kind, planId, count, cents === undefined ? null : fromCents(cents)];
}

const inOneOrder = (totals: unknown[]): string =>
  totals
    .map((total) => JSON.stringify(total))
    .sort()
    .join();

function agree(tallies: readonly Tally[], totals: unknown): boolean {
  if (!Array.isArray(totals) || !totals.every(isFields)) return false;
  const stored = totals.map(({ kind, planId, count, amount }) => [kind, planId, count, amount]);
  return inOneOrder(stored) === inOneOrder(tallies.map(totalOf));
}

/** Finds the first entry of an account that its postings skip, cover twice or total wrongly. */
export class PostingCheck {
  private next = 0;
  /** The last entry of the last posting that agreed. */
  private covered = 0;
  private hasFailed = false;
  private readonly tallies = new Map<string, Tally>();
  private tally?: Tally;

  /** The postings are in the order of their first entries. */
  constructor(private readonly postings: readonly StoredPosting[]) {}

  /** `row` is the entry's line of the ledger. The other arguments are columns of it, which the caller has at hand. */
  add(sequence: number, row: string, planId: string | null, kind: string, amount: Amount | null): void {
    const posting = this.postings[this.next];
    const dateAt = columnAfter(row, columnAfter(row, 0));
    const periodAt = columnAfter(row, dateAt);
    this.hasFailed ||=
      posting?.first !== this.covered + 1 ||
      row.slice(dateAt, dateAt + 'YYYY-MM'.length) !== posting.month ||
      row.slice(periodAt, columnAfter(row, periodAt) - 1) !== posting.period;
    if (this.hasFailed) return;
    const { counts } = this.tallyOf(planId, kind);
    counts.set(amount, (counts.get(amount) ?? 0) + 1);
    if (sequence !== posting?.last) return;
    this.hasFailed = !agree([...this.tallies.values()], posting.totals);
    if (this.hasFailed) return;
    this.next += 1;
    this.covered = sequence;
    this.tallies.clear();
    this.tally = undefined;
  }

  /** Returns that entry's sequence, or nothing if all agree. */
  finish(): number | undefined {
    return this.hasFailed || this.next < this.postings.length ? this.covered + 1 : undefined;
  }

  private tallyOf(planId: string | null, kind: string): Tally {
    if (this.tally?.planId === planId && this.tally.kind === kind) return this.tally;
    const key = planId === null ? kind : `${kind}\t${planId}`;
    this.tally = this.tallies.get(key) ?? { planId, kind, counts: new Map() };
    this.tallies.set(key, this.tally);
    return this.tally;
  }
}
