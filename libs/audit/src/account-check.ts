import { laterOf, type PlainDate } from '#calendar';
import { idsVoidedBy, sameContent, isDated, type BillingEvent } from '#contract';
import type { Engine, Fold } from '#engine';
import { fromCents, negate, toCents, type Amount } from '#money';
import { derivedFault, postingFault, type AccountState, type Fault, type RuleDifference } from './bundle.js';
import { ChainCheck, type Report } from './chain-check.js';
import { copyText, plainText } from './chain.js';
import type { Digest } from './digest.js';
import { PostingCheck, type StoredPosting } from './posting-check.js';
import { Recomputation } from './recomputation.js';
import { describeRules, isOlder, RULES_IN_FORCE, type Versions } from './rules.js';

export type Heads = Digest['accounts'][number];
type Body = BillingEvent | { type: 'books.closed'; accountId: string; through: string };

/**
 * The general log (account `*`) up to the row that a ledger has seen. `closedThrough` is empty before the first close.
 */
export interface General {
  readonly engine: Engine;
  readonly closedThrough: PlainDate;
}

/** What the digests say of an account: the bundle's own, and those kept earlier. */
export interface Expected {
  readonly heads: Heads;
  readonly billedUnder: Versions;
  readonly kept: readonly Heads[];
}

export interface Outcome {
  readonly fault?: Fault;
  readonly difference?: RuleDifference;
  /** Matters only if the account has no other fault. */
  readonly inPostings?: Fault;
}

const valueOf = (column = '\\N'): string | null => (column === '\\N' ? null : plainText(column));

function columnsFor(body: Body): (string | null)[] {
  if (body.type === 'books.closed') return [body.accountId, null, body.type, body.through, 'f'];
  const date = isDated(body) ? body.effectiveOn : null;
  return [body.accountId, body.id, body.type, date, idsVoidedBy(body).length > 0 ? 't' : 'f'];
}

/**
 * Joins the columns that a reversal copies from its entry: date, plan, circuit, event, kind, amount, clause, working,
 * details and readings.
 */
const copied = (row: readonly string[], amount = row[10]): string =>
  [row[2], ...row.slice(4, 7), row[9], amount, ...row.slice(11, 15)].join('\t');

/**
 * Checks one account, given its events and then its ledger. A broken hash chain is reported in preference to any other
 * fault, because the others may only follow from it.
 */
export class AccountCheck {
  private broken?: Fault;
  private wrong?: Fault;
  private readonly billedUnder: Versions;
  private readonly logged: Body[] = [];
  private readonly log: ChainCheck;
  private readonly ledger: ChainCheck;
  private readonly reversed: Set<number>;
  private readonly awaitingReversal = new Map<number, string>();
  private readonly postings?: PostingCheck;
  private recomputation?: Recomputation;
  private fold?: Fold;
  /** Under earlier rules an entry that does not match is no fault, and is added up here. */
  private readonly changed = { entries: 0, cents: 0n };

  constructor(
    private readonly state: AccountState,
    { heads, billedUnder, kept }: Expected,
    private readonly generalAt: (generalSeen: number) => General | undefined,
    postings?: readonly StoredPosting[],
  ) {
    this.postings = postings && new PostingCheck(postings);
    this.billedUnder = billedUnder;
    const chain = (table: 'events' | 'ledger'): ChainCheck =>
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
    // Rules never go back, so an older version than a kept digest has can only be meant to excuse a wrong entry.
    const newer = kept.find(({ rules }) => rules && isOlder(billedUnder, rules))?.rules;
    if (newer) {
      const reason = `is said to be billed under ${describeRules(billedUnder)}, but a kept digest has ${describeRules(newer)}`;
      this.report(heads.ledger.sequence, reason);
    }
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
      const due = this.reversed.has(sequence) ? undefined : this.recomputing()?.takeIfNext(line);
      if (due) {
        this.postings?.add(sequence, line, due.planId, due.content.kind, due.content.amount);
        return;
      }
      const row = line.split('\t');
      if (row[7] !== '\\N') {
        if (this.awaitingReversal.get(Number(row[7])) !== copied(row))
          this.report(sequence, 'does not negate the standing entry that it names');
        this.awaitingReversal.delete(Number(row[7]));
      } else if (this.reversed.has(sequence)) {
        const amount = row[10] ?? '\\N';
        this.awaitingReversal.set(sequence, copied(row, amount === '\\N' ? amount : negate(amount)));
      } else if (this.recomputing()?.take(row) === false) {
        const amount = row[10] ?? '\\N';
        this.mismatch(sequence, 'does not follow from the events', amount === '\\N' ? null : negate(amount));
      }
      this.postings?.add(sequence, line, valueOf(row[4]), row[9] ?? '', valueOf(row[10]));
    });
  }

  finish(): Outcome {
    this.log.finish();
    this.ledger.finish();
    const next = this.ledger.sequence + 1;
    for (const sequence of this.awaitingReversal.keys())
      this.report(sequence, 'is listed as reversed, but has no reversal');
    this.guarded('ledger', next, () => {
      for (const { description, amount } of this.recomputing()?.missing() ?? []) {
        this.mismatch(next, `is missing: the events call for ${description}`, amount);
        if (this.wrong) return;
      }
      this.checkStoredPlans();
    });
    this.recomputation = this.fold = undefined;
    const fault = this.broken ?? this.wrong;
    const { entries, cents } = this.changed;
    if (fault !== undefined) return { fault };
    const { accountId } = this.state;
    const misposted = this.postings?.finish();
    return {
      difference:
        entries === 0 ? undefined : { accountId, billedUnder: this.billedUnder, entries, total: fromCents(cents) },
      inPostings: misposted === undefined ? undefined : postingFault(accountId, misposted),
    };
  }

  /** `correction` is what it would take to put the ledger right. */
  private mismatch(sequence: number, reason: string, correction: Amount | null): void {
    if (!isOlder(this.billedUnder, RULES_IN_FORCE)) this.report(sequence, reason);
    this.changed.entries += 1;
    if (correction !== null) this.changed.cents += toCents(correction);
  }

  private checkStoredPlans(): void {
    const { fold, state } = this;
    if (!fold || !state.stored || isOlder(this.billedUnder, RULES_IN_FORCE)) return;
    const due: unknown = JSON.parse(JSON.stringify({ plans: fold.plans(), circuits: fold.circuitCount }));
    if (sameContent(state.stored, due)) return;
    this.wrong = derivedFault(
      state.accountId,
      'ledger_heads',
      'has plans or circuits that do not follow from the events',
    );
  }

  private readonly report: Report = (sequence, reason) => {
    this.wrong ??= { accountId: this.state.accountId, table: 'ledger', sequence, reason };
  };

  /**
   * Turns an exception into a fault of this account. A forged row can hold anything, and must not stop the whole check.
   */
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
    // The closing date is taken from the logs, which are hashed, and not from the ledger's head, which could be
    // altered.
    const through = laterOf(this.closedThrough(eventsSeen), general.closedThrough);
    this.fold = general.engine.fold(this.eventsThrough(eventsSeen));
    return (this.recomputation = new Recomputation(this.fold.through(through)));
  }
}
