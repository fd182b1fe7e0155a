import { addDays, laterOf, type Month, type PlainDate } from '#calendar';
import { LIMITS, type BillingEvent } from '#contract';
import { readAlwaysNeeded, readEarliestDates, readEventsAfter, readPostedMonths } from '#store';
import type { LockedAccount, LoggedEvent, Session, Snapshots } from '#store';
import { earliest, idsCancelledSince } from './affected.js';
import type { GeneralLog } from './general-log.js';

/** All that one account's fold needs. */
export interface FoldInput {
  readonly account: LockedAccount;
  readonly through: PlainDate;
  readonly snapshot?: string;
  readonly events: BillingEvent[];
  /** The months after the snapshot that already have entries, in order. */
  readonly postedMonths: readonly Month[];
}

interface Outdated extends LockedAccount {
  readonly through: PlainDate;
  readonly affectedOn: PlainDate;
}

/** A waiting account has at least one of the two. */
export const closingDateOf = (account: LockedAccount, general: GeneralLog): PlainDate =>
  laterOf(account.ownClose ?? '', general.head.closedThrough ?? '');

export const firstOpenDay = ({ closedThrough }: LockedAccount): PlainDate =>
  closedThrough === null ? LIMITS.firstDate : addDays(closedThrough, 1);

/** The accounts for which something changed on or before their closing date. */
async function findOutdated(
  session: Session,
  accounts: readonly LockedAccount[],
  alwaysNeeded: Map<string, LoggedEvent[]>,
  general: GeneralLog,
): Promise<Outdated[]> {
  const cancelled = accounts.flatMap(({ accountId, eventsSeen }) =>
    [...idsCancelledSince(alwaysNeeded.get(accountId) ?? [], eventsSeen)].map((id) => ({ accountId, id })),
  );
  const ownDates = await readEarliestDates(session, accounts, cancelled);
  return accounts.flatMap((account) => {
    const through = closingDateOf(account, general);
    const dates = [firstOpenDay(account), ownDates.get(account.accountId), general.affectedSince(account.generalSeen)];
    const affectedOn = earliest(dates);
    return affectedOn !== undefined && affectedOn <= through ? [{ ...account, through, affectedOn }] : [];
  });
}

/** Reads for the whole batch at once. An account that needs no fold is left out, unless all are to be rebuilt. */
export async function prepareFolds(
  session: Session,
  accounts: readonly LockedAccount[],
  general: GeneralLog,
  snapshots: Snapshots,
  rebuild: boolean,
): Promise<FoldInput[]> {
  const alwaysNeeded = await readAlwaysNeeded(session, accounts);
  const outdated = rebuild
    ? accounts.map((account) => ({
        ...account,
        through: closingDateOf(account, general),
        affectedOn: LIMITS.firstDate,
      }))
    : await findOutdated(session, accounts, alwaysNeeded, general);
  if (outdated.length === 0) return [];
  const starts = await snapshots.rewind(outdated);
  const spans = outdated.map((account) => ({ ...account, after: starts.get(account.accountId)?.takenOn }));
  const later = await readEventsAfter(session, spans);
  const postedMonths = await readPostedMonths(session, spans);
  return outdated.map((account) => {
    const { accountId, through } = account;
    const logged = [...(alwaysNeeded.get(accountId) ?? []), ...(later.get(accountId) ?? [])];
    return {
      account,
      through,
      snapshot: starts.get(accountId)?.state,
      events: logged.map(({ event }) => event),
      postedMonths: postedMonths.get(accountId) ?? [],
    };
  });
}
