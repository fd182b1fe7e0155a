import { addDays, firstOfMonth, monthOf, type Month } from '#calendar';
import { circuitsThatMayDiffer, difference, dueMonths } from '#engine';
import type { Change, Content, DueEntry, DueMonth, Fold, MonthEnd } from '#engine';
import { fromCents, toCents, type Amount } from '#money';
import { readStandingTotals, type PostedEntry, type Queryable } from '#store';
import { firstOpenDay, type FoldInput } from './prepare-folds.js';
import { FEW_CIRCUITS, StandingReader } from './standing-reader.js';

/** Beyond this share of a month's entries, it is quicker to read the whole month. */
const LARGEST_SHARE = 0.25;

function totalOf(entries: readonly DueEntry[]): Amount {
  const counts = new Map<Content, { times: number }>();
  for (const { content } of entries) {
    const count = counts.get(content);
    if (count) count.times += 1;
    else counts.set(content, { times: 1 });
  }
  let cents = 0n;
  for (const [{ amount }, { times }] of counts) if (amount !== null) cents += toCents(amount) * BigInt(times);
  return fromCents(cents);
}

/**
 * Folds the events that an account's last settlement saw, which gives its standing entries without reading them. Beside
 * the fold of today's events, it shows which circuits a late event touches, so that only their entries are read. What
 * is reversed still comes from the ledger. Once this fold disagrees with the ledger, it answers no more.
 */
export class SettledFold {
  /** The two folds are the same until the end of this month. */
  private readonly lastSharedMonth: Month;
  private start?: string | MonthEnd;
  private months?: Generator<DueMonth, undefined>;
  private inHand?: DueMonth;
  private isTrusted = true;

  private constructor(
    private readonly standing: StandingReader,
    private readonly input: FoldInput,
    private readonly totals: ReadonlyMap<Month, Amount>,
  ) {
    this.lastSharedMonth = monthOf(addDays(firstOfMonth(input.affectedOn), -1));
    this.start = input.snapshot?.state;
  }

  /** There is none if no closed day can change, or if every month is to be compared in full. */
  static async of(source: Queryable, input: FoldInput): Promise<SettledFold | undefined> {
    const { account, settledEvents, postedMonths } = input;
    const lastMonth = postedMonths.at(-1);
    if (!settledEvents || lastMonth === undefined) return undefined;
    const totals = await readStandingTotals(source, account.accountId, postedMonths);
    return new SettledFold(new StandingReader(source, account.accountId, lastMonth), input, totals);
  }

  /** Call this at each month's end of today's fold, so that the months which the two share are folded only once. */
  follow(fold: Fold, month: Month): void {
    if (month === this.lastSharedMonth) this.start = fold.copy();
  }

  /** Returns the changes in a month, or nothing if the month must be compared in full. Ask for months in order. */
  async changesIn(month: Month, due: readonly DueEntry[]): Promise<Change<PostedEntry, DueEntry>[] | undefined> {
    if (!this.isTrusted) return undefined;
    const settled = month <= this.lastSharedMonth ? due : this.entriesIn(month);
    this.isTrusted = totalOf(settled) === this.totals.get(month);
    if (!this.isTrusted) return undefined;
    const circuits = circuitsThatMayDiffer(settled, due);
    if (circuits.size === 0) return [];
    if (circuits.size > Math.max(FEW_CIRCUITS, settled.length * LARGEST_SHARE)) return undefined;
    const isTouched = ({ circuitId }: DueEntry): boolean => circuits.has(circuitId);
    const standing = await this.standing.read(month, circuits);
    this.isTrusted = difference(standing, settled.filter(isTouched)).length === 0;
    return this.isTrusted ? difference(standing, due.filter(isTouched)) : undefined;
  }

  private entriesIn(month: Month): readonly DueEntry[] {
    const { account, general, settledEvents = [] } = this.input;
    this.months ??= dueMonths(
      general.asSeen(account.generalSeen).engine.fold(settledEvents, this.start),
      addDays(firstOpenDay(account), -1),
    );
    while (this.inHand === undefined || this.inHand.month < month) {
      this.inHand = this.months.next().value;
      if (this.inHand === undefined) return [];
    }
    return this.inHand.month === month ? this.inHand.due : [];
  }
}
