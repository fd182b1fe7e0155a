import { RULES_IN_FORCE } from '#audit';
import { lastOfMonth, type PlainDate } from '#calendar';
import type { Content, Fold } from '#engine';
import { negate } from '#money';
import { isSnapshotKept, LedgerWriter, saveHeads, saveRestatement, SnapshotWriter } from '#store';
import type { LedgerEnd, NewEntry, Progress, Restatement, Session, SettledHead } from '#store';
import type { LedgerChange, MonthOfChanges } from './account-difference.js';
import type { FoldInput, Task } from './prepare-folds.js';
import type { Outcome, Receiver } from './settle-accounts.js';

const negatedContents = new WeakMap<Content, Content>();

function negated(content: Content): Content {
  let opposite = negatedContents.get(content);
  if (!opposite) {
    opposite = { ...content, amount: content.amount === null ? null : negate(content.amount) };
    negatedContents.set(content, opposite);
  }
  return opposite;
}

/** Turns a difference into ledger rows. A replacement directly follows its reversal. */
function* entriesFor(changes: readonly LedgerChange[]): Generator<NewEntry> {
  for (const { reversed, added } of changes) {
    if (reversed) {
      yield { entry: { ...reversed, content: negated(reversed.content) }, reverses: reversed.sequence, replaces: null };
    }
    if (added) yield { entry: added, reverses: null, replaces: reversed?.sequence ?? null };
  }
}

/** Writes a difference to the ledgers of the accounts that one transaction has locked. */
export class PostingReceiver implements Receiver {
  readonly withheld = new Map<string, Restatement>();
  readonly damagedSnapshots: { accountId: string; takenOn: PlainDate }[] = [];
  readonly heads: SettledHead[] = [];
  entries = 0;
  private readonly ledger: LedgerWriter;
  private readonly snapshots: SnapshotWriter;
  private end?: LedgerEnd;

  constructor(
    private readonly session: Session,
    recordedAt: string,
  ) {
    this.ledger = new LedgerWriter(session, recordedAt);
    this.snapshots = new SnapshotWriter(session, RULES_IN_FORCE);
  }

  async begin(inputs: readonly FoldInput[]): Promise<void> {
    if (inputs.length === 0) return;
    const folds = inputs.map((input) => ({
      ...input,
      accountId: input.account.accountId,
      startsAfter: input.snapshot?.takenOn,
    }));
    this.damagedSnapshots.push(...(await this.snapshots.dropOutdated(folds)));
  }

  async takeMonth(
    { account, general, through }: FoldInput,
    { month, period, changes, isAtMonthEnd }: MonthOfChanges,
    fold: Fold,
  ): Promise<void> {
    await this.ledger.post(this.endOf(account), month, period, entriesFor(changes));
    const takenOn = lastOfMonth(month);
    if (!isAtMonthEnd || !isSnapshotKept(takenOn, through)) return;
    const source = { own: { sequence: account.eventsLogged, hash: account.logHash }, general: general.head };
    await this.snapshots.add(account.accountId, { takenOn, state: fold.snapshot() }, source);
  }

  finishAccount({ account, general, through, affectedOn, fold, restates }: Outcome): void {
    const head = {
      ...this.endOf(account),
      eventsSeen: account.eventsLogged,
      generalSeen: general.head.sequence,
      closedThrough: through,
      plans: fold?.plans(),
      circuits: fold?.circuitCount,
    };
    this.ledger.addSettlement(head, RULES_IN_FORCE, { firstSequence: account.sequence + 1, affectedOn, restates });
    this.heads.push(head);
    this.entries += head.sequence - account.sequence;
  }

  async withhold({ account, general }: Task, restatement: Restatement): Promise<void> {
    const seen = { own: account.eventsLogged, general: general.head.sequence };
    await saveRestatement(this.session, account.accountId, restatement, seen);
    this.withheld.set(account.accountId, restatement);
  }

  /** Call this last, and commit at once: it takes the lock that orders all postings. */
  async finish(): Promise<void> {
    await this.snapshots.flush();
    await saveHeads(this.session, this.heads, RULES_IN_FORCE);
    await this.ledger.finish();
  }

  private endOf({ accountId, sequence, hash }: Progress): LedgerEnd {
    if (this.end?.accountId !== accountId) this.end = { accountId, sequence, hash };
    return this.end;
  }
}
