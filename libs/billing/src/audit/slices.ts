/** A slice is the part of a group of accounts that one thread checks at a time. */
import { forEachLine, type Expected, type GroupCheck, type GroupVerdict } from '#audit';
import { groupRowsText, readGroupStates, readPostingsOf, type AccountGroup, type Session } from '#store';

export interface Slice {
  readonly group: AccountGroup;
  readonly expected: ReadonlyMap<string, Expected>;
  readonly rows: number;
}

export const rowsOf = ({ events, ledger }: Expected['heads']): number => events.sequence + ledger.sequence;

/** Cuts a group into slices of at most `mostRows`, or of one account. Together they cover its whole range. */
export function slicesOf(group: AccountGroup, accounts: readonly Expected[], mostRows: number): Slice[] {
  const slices: Slice[] = [];
  let { after } = group;
  let expected = new Map<string, Expected>();
  let rows = 0;
  const cut = (isLast: boolean): void => {
    const ids = [...expected.keys()];
    slices.push({ group: { ...group, ids, after, isLast }, expected, rows });
    after = ids.at(-1) ?? after;
    expected = new Map();
    rows = 0;
  };
  for (const account of accounts) {
    if (expected.size > 0 && rows + rowsOf(account.heads) > mostRows) cut(false);
    expected.set(account.heads.accountId, account);
    rows += rowsOf(account.heads);
  }
  cut(group.isLast);
  return slices;
}

/** Reads a slice as a bundle would hold it, so that a database and a bundle pass through the same checks. */
export async function checkSlice(
  session: Session,
  check: GroupCheck,
  { group, expected }: Slice,
): Promise<GroupVerdict> {
  const postings = await readPostingsOf(session, group.ids);
  for (const state of await readGroupStates(session, group, true)) {
    const account = expected.get(state.accountId);
    if (account) check.addAccount(state, account, postings.get(state.accountId));
  }
  await forEachLine(groupRowsText(session, group), (line) => check.addRow(line));
  return check.endGroup();
}
