import { laterOf, type PlainDate } from '#calendar';
import { idsVoidedBy, type BillingEvent } from '#contract';
import type { Engine } from '#engine';
import { negate } from '#money';
import type { AccountState, Fault } from './bundle.js';
import { copyText, plainText } from './chain.js';
import { ChainCheck, type Report } from './chain-check.js';
import type { Digest } from './digest.js';
import { Recomputation } from './recomputation.js';

export type Heads = Digest['accounts'][number];
type Body = BillingEvent | { type: 'books.closed'; accountId: string; through: string };

/** The general log, as far as some ledger has seen it. `closedThrough` is empty before the first close. */
export interface General {
  readonly engine: Engine;
  readonly closedThrough: PlainDate;
}

function columnsFor(body: Body): (string | null)[] {
  if (body.type === 'books.closed') return [body.accountId, null, body.type, body.through, 'f'];
  const date = body.type === 'event.voided' ? null : body.effectiveOn;
  return [body.accountId, body.id, body.type, date, idsVoidedBy(body).length > 0 ? 't' : 'f'];
}

/** All that a reversal copies. */
const copied = (row: readonly string[], amount = row[10]): string =>
  [row[2], ...row.slice(4, 7), row[9], amount, ...row.slice(11, 15)].join('\t');

/** Takes one account's events, then its ledger. A fault in a chain outranks what follows from it. */
export class AccountCheck {
  private broken?: Fault;
  private wrong?: Fault;
  private readonly logged: Body[] = [];
  private readonly log: ChainCheck;
  private readonly ledger: ChainCheck;
  private readonly reversed: Set<number>;
  private readonly awaitingReversal = new Map<number, string>();
  private recomputation?: Recomputation;

  constructor(
    private readonly state: AccountState,
    heads: Heads,
    kept: readonly Heads[],
    private readonly generalAt: (generalSeen: number) => General | undefined,
  ) {
    const chain = (table: Fault['table']): ChainCheck =>
      new ChainCheck(
        heads[table],
        kept.map((old) => old[table]),
        (sequence, reason) => {
          if (this.broken && (this.broken.table === table || table === 'ledger')) return;
          this.broken = { accountId: state.accountId, table, sequence, reason };
        },
      );
    this.log = chain('events');
    this.ledger = chain('ledger');
    this.reversed = new Set(state.reversed);
  }

  eventsThrough(sequence: number): BillingEvent[] {
    return this.logged.slice(0, sequence).filter((body) => body.type !== 'books.closed');
  }

  closedThrough(sequence: number): PlainDate {
    return this.logged.slice(0, sequence).findLast((body) => body.type === 'books.closed')?.through ?? '';
  }

  addEvent(line: string): void {
    const row = line.split('\t');
    this.log.add(line);
    this.guarded('events', this.log.sequence, () => {
      const body = JSON.parse(plainText(row[8] ?? '')) as Body;
      if (columnsFor(body).map(copyText).join('\t') !== [row[0], ...row.slice(2, 6)].join('\t'))
        throw new Error('its columns disagree with its body');
      this.logged.push(body);
    });
  }

  addEntry(line: string): void {
    this.ledger.add(line);
    const { sequence } = this.ledger;
    this.guarded('ledger', sequence, () => {
      if (!this.reversed.has(sequence) && this.recomputing()?.takeIfNext(line)) return;
      const row = line.split('\t');
      if (row[7] !== '\\N') {
        if (this.awaitingReversal.get(Number(row[7])) !== copied(row))
          this.report(sequence, 'does not negate the standing entry that it names');
        this.awaitingReversal.delete(Number(row[7]));
      } else if (this.reversed.has(sequence)) {
        const amount = row[10] ?? '\\N';
        this.awaitingReversal.set(sequence, copied(row, amount === '\\N' ? amount : negate(amount)));
      } else this.recomputing()?.add(row, sequence);
    });
  }

  finish(): Fault | undefined {
    this.log.finish();
    this.ledger.finish();
    const next = this.ledger.sequence + 1;
    for (const sequence of this.awaitingReversal.keys())
      this.report(sequence, 'is listed as reversed, but has no reversal');
    this.guarded('ledger', next, () => this.recomputing()?.finish(next));
    this.recomputation = undefined;
    return this.broken ?? this.wrong;
  }

  private readonly report: Report = (sequence, reason) => {
    this.wrong ??= { accountId: this.state.accountId, table: 'ledger', sequence, reason };
  };

  /** A forged row can hold anything, and must not end the check of other accounts. */
  private guarded(table: Fault['table'], sequence: number, check: () => void): void {
    if (this.broken ?? this.wrong) return;
    try {
      check();
    } catch (error) {
      this.wrong = {
        accountId: this.state.accountId,
        table,
        sequence,
        reason: `is unsound: ${(error as Error).message}`,
      };
    }
  }

  private recomputing(): Recomputation | undefined {
    if (this.recomputation) return this.recomputation;
    const { eventsSeen, generalSeen } = this.state;
    const general = this.generalAt(generalSeen);
    if (!general) return undefined;
    // From the logs, which are chained, and not from the head, which is not.
    const through = laterOf(this.closedThrough(eventsSeen), general.closedThrough);
    const days = general.engine.fold(this.eventsThrough(eventsSeen)).through(through);
    return (this.recomputation = new Recomputation(days, this.report));
  }
}
