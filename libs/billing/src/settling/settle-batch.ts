import { setImmediate as nextTurn } from 'node:timers/promises';
import { lastOfMonth, laterOf, monthOf, type Month } from '#calendar';
import { difference, dueMonths, type DueEntry } from '#engine';
import { isSnapshotKept, LedgerWriter, readStanding, saveHeads, Snapshots } from '#store';
import type { LedgerEnd, LockedAccount, Session, SettledHead } from '#store';
import { entriesFor } from './corrections.js';
import type { GeneralLog } from './general-log.js';
import { closingDateOf, firstOpenDay, prepareFolds, type FoldInput } from './prepare-folds.js';
import { VERSIONS } from './versions.js';

export interface Settled {
  readonly accounts: number;
  readonly entries: number;
}

interface Batch {
  readonly session: Session;
  readonly general: GeneralLog;
  readonly ledger: LedgerWriter;
  readonly snapshots: Snapshots;
}

/** Folds one account, and appends month by month what differs from its standing entries. */
async function settleAccount(batch: Batch, input: FoldInput): Promise<SettledHead> {
  const { account, through } = input;
  const { accountId } = account;
  const end: LedgerEnd = { accountId, sequence: account.sequence, hash: account.hash };
  const openPeriod = monthOf(firstOpenDay(account));
  const uncompared = new Set(input.postedMonths);
  const post = async (month: Month, due: DueEntry[]): Promise<void> => {
    const standing = uncompared.delete(month) ? await readStanding(batch.session, accountId, month) : [];
    await batch.ledger.post(end, month, laterOf(month, openPeriod), entriesFor(difference(standing, due)));
  };

  const fold = batch.general.engine.fold(input.events, input.snapshot);
  for (const { month, due } of dueMonths(fold, through)) {
    // A void can leave entries in months that the fold no longer passes through.
    for (const earlier of uncompared) if (earlier < month) await post(earlier, []);
    await post(month, due);
    const takenOn = lastOfMonth(month);
    if (takenOn <= through && isSnapshotKept(takenOn, through)) {
      await batch.snapshots.add(accountId, { takenOn, state: fold.snapshot() });
    }
  }
  for (const month of uncompared) await post(month, []);

  const head = { ...caughtUp(account, batch.general), ...end, plans: fold.plans(), circuits: fold.circuitCount };
  batch.ledger.addSettlement(head, account.sequence + 1, VERSIONS);
  return head;
}

function caughtUp(account: LockedAccount, general: GeneralLog): SettledHead {
  const { accountId, sequence, hash, eventsLogged: eventsSeen } = account;
  const closedThrough = closingDateOf(account, general);
  return { accountId, sequence, hash, eventsSeen, generalSeen: general.head.sequence, closedThrough };
}

const totalLength = (heads: readonly { sequence: number }[]): number =>
  heads.reduce((sum, head) => sum + head.sequence, 0);

/** Brings the ledgers of locked accounts up to their logs. The caller commits at once. */
export async function settleBatch(
  session: Session,
  accounts: readonly LockedAccount[],
  general: GeneralLog,
  rebuild = false,
): Promise<Settled> {
  const ledger = new LedgerWriter(session, await session.now());
  const snapshots = new Snapshots(session, VERSIONS);
  const folded = new Map<string, SettledHead>();
  for (const input of await prepareFolds(session, accounts, general, snapshots, rebuild)) {
    folded.set(input.account.accountId, await settleAccount({ session, general, ledger, snapshots }, input));
    // Folds that write little would otherwise keep requests and heartbeats waiting.
    await nextTurn();
  }
  const heads = accounts.map((account) => folded.get(account.accountId) ?? caughtUp(account, general));
  await snapshots.flush();
  await saveHeads(session, heads);
  await ledger.finish();
  return { accounts: accounts.length, entries: totalLength(heads) - totalLength(accounts) };
}
