import { lastOfMonth, laterOf, monthOf, type Month } from '#calendar';
import { difference, dueMonths, type Change, type Content, type DueEntry, type Fold } from '#engine';
import { fromCents, toCents, type Amount } from '#money';
import { readStanding, type PostedEntry, type Queryable } from '#store';
import { firstOpenDay, type FoldInput } from './prepare-folds.js';
import { SettledFold } from './settled-fold.js';

export type LedgerChange = Change<PostedEntry, DueEntry>;

/** The changes to the entries that are dated in one month, and the period that they are booked in. */
export interface MonthOfChanges {
  readonly month: Month;
  readonly period: Month;
  readonly changes: readonly LedgerChange[];
  /** Whether the fold is paused on the month's last day, where a snapshot can be taken. */
  readonly isAtMonthEnd: boolean;
}

export const foldOf = ({ general, events, snapshot }: FoldInput): Fold => general.engine.fold(events, snapshot?.state);

/** Plays an account's fold, and yields month by month how its due entries differ from its standing ones. */
export async function* differenceOf(source: Queryable, input: FoldInput, fold: Fold): AsyncGenerator<MonthOfChanges> {
  const { account, through } = input;
  const openPeriod = monthOf(firstOpenDay(account));
  const uncompared = new Set(input.postedMonths);
  const settled = await SettledFold.of(source, input);
  if (input.snapshot) settled?.follow(fold, monthOf(input.snapshot.takenOn));
  const changesIn = async (month: Month, due: DueEntry[]): Promise<LedgerChange[]> => {
    if (!uncompared.delete(month)) return difference([], due);
    const narrowed = await settled?.changesIn(month, due);
    return narrowed ?? difference(await readStanding(source, account.accountId, month), due);
  };
  const compare = async (month: Month, due: DueEntry[], isAtMonthEnd = false): Promise<MonthOfChanges> => ({
    month,
    period: laterOf(month, openPeriod),
    changes: await changesIn(month, due),
    isAtMonthEnd,
  });
  for (const { month, due } of dueMonths(fold, through)) {
    // A void can leave entries in months that the fold no longer passes through.
    for (const earlier of uncompared) if (earlier < month) yield await compare(earlier, []);
    yield await compare(month, due, lastOfMonth(month) <= through);
    settled?.follow(fold, month);
  }
  for (const month of uncompared) yield await compare(month, []);
}

/** Counts the ledger rows that changes would append, and adds up their money. */
export class Tally {
  entries = 0;
  private cents = 0n;

  get total(): Amount {
    return fromCents(this.cents);
  }

  add(changes: readonly LedgerChange[]): void {
    for (const { reversed, added } of changes) {
      this.entries += Number(reversed !== undefined) + Number(added !== undefined);
      this.cents += centsOf(added?.content) - centsOf(reversed?.content);
    }
  }
}

const centsByContent = new WeakMap<Content, bigint>();

/** Many entries share one content, so its amount is parsed only once. */
export function centsOf(content?: Content): bigint {
  if (content?.amount == null) return 0n;
  let cents = centsByContent.get(content);
  if (cents === undefined) centsByContent.set(content, (cents = toCents(content.amount)));
  return cents;
}
