import { copyText, LEDGER_COLUMNS, ledgerLine, type Versions } from '#audit';
import type { Month, PlainDate } from '#calendar';
import type { DueEntry } from '#engine';
import { columnsOf, CopyBuffer } from '../postgres/copy.js';
import type { Session } from '../postgres/database.js';
import { lock } from '../postgres/locks.js';
import type { SettledHead } from '../settling/ledger-heads.js';
import { PostingTotals } from './postings.js';

export interface NewEntry {
  readonly entry: DueEntry;
  readonly reverses: number | null;
  readonly replaces: number | null;
}

/** The last row of an account's ledger. Posting moves it. */
export interface LedgerEnd {
  readonly accountId: string;
  sequence: number;
  hash: string;
}

interface Posting {
  readonly accountId: string;
  readonly first: number;
  readonly last: number;
  readonly month: Month;
  readonly period: Month;
  readonly totals: string;
}

const SETTLEMENTS = `settlements (account_id, engine_version, rates_version, events_seen, general_seen,
  closed_through, first_sequence, last_sequence, recorded_at, affected_on, restates)`;

/** Appends to the ledgers of the accounts that one transaction has locked. */
export class LedgerWriter {
  private readonly entries: CopyBuffer;
  private readonly settlements: CopyBuffer;
  private readonly postings: Posting[] = [];

  constructor(
    private readonly session: Session,
    private readonly recordedAt: string,
  ) {
    this.entries = new CopyBuffer(session, `ledger (${LEDGER_COLUMNS}, hash)`);
    this.settlements = new CopyBuffer(session, SETTLEMENTS);
  }

  /** Appends entries dated in one month, as one posting. */
  async post(end: LedgerEnd, month: Month, period: Month, entries: Iterable<NewEntry>): Promise<void> {
    const { accountId } = end;
    const { recordedAt } = this;
    const first = end.sequence + 1;
    const totals = new PostingTotals();
    for (const { entry, reverses, replaces } of entries) {
      end.sequence += 1;
      const line = ledgerLine({ accountId, sequence: end.sequence, period, entry, reverses, replaces, recordedAt });
      end.hash = this.entries.addChained(end.hash, line);
      totals.add(entry);
      if (this.entries.isFull) await this.entries.flush();
    }
    if (end.sequence < first) return;
    this.postings.push({ accountId, first, last: end.sequence, month, period, totals: JSON.stringify(totals.list()) });
  }

  addSettlement(
    head: SettledHead,
    { engine, rates }: Versions,
    { firstSequence, affectedOn, restates }: { firstSequence: number; affectedOn?: PlainDate; restates: boolean },
  ): void {
    const seen = [head.eventsSeen, head.generalSeen, head.closedThrough];
    const posted = [firstSequence, head.sequence, this.recordedAt, copyText(affectedOn ?? null), restates];
    this.settlements.add([copyText(head.accountId), engine, rates, ...seen, ...posted].join('\t'));
  }

  /**
   * The last step before COMMIT. Postings are numbered under a lock that the commit releases, so no reader
   * ever sees a position before all lower ones.
   */
  async finish(): Promise<void> {
    await this.entries.flush();
    await this.settlements.flush();
    if (this.postings.length === 0) return;
    const columns = columnsOf(this.postings, 'accountId', 'first', 'last', 'month', 'period', 'totals');
    await lock(this.session, 'postings');
    await this.session.rows(
      `INSERT INTO postings (position, account_id, first_sequence, last_sequence, month, period, totals)
       SELECT (SELECT coalesce(max(position), 0) FROM postings) + nth, id, first, last, month, period, totals::json
       FROM unnest($1::text[], $2::bigint[], $3::bigint[], $4::text[], $5::text[], $6::text[])
         WITH ORDINALITY new(id, first, last, month, period, totals, nth)`,
      columns,
    );
  }
}
