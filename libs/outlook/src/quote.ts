import { addMonths, lastOfMonth, laterOf, type PlainDate } from '#calendar';
import {
  ENTRY_KINDS,
  EVERY_ACCOUNT,
  LIMITS,
  isDated,
  PENALTY_KINDS,
  type BillingEvent,
  type EntryKind,
} from '#contract';
import { differenceByMonth, type DueEntry, type Fold } from '#engine';
import { fromCents, negate, sumAmounts, toCents } from '#money';
import { createEngine, eventsByAccount } from '#plans';
import { runSteps, type AccountHistory, type Steps } from './account-history.js';
import type { Quote, QuotedEntry } from './schemas.js';

function lastDateOf(event: BillingEvent): PlainDate {
  if (!isDated(event)) return LIMITS.firstDate;
  // An OPP bills for a month from the notice, so a disconnect or cancellation can take effect after its own date.
  const noticeOn = 'noticeOn' in event && event.type !== 'circuit.upgraded' ? event.noticeOn : undefined;
  return noticeOn === undefined ? event.effectiveOn : laterOf(event.effectiveOn, addMonths(noticeOn, 1));
}

/** The default last day of a quote is the end of the month in which the last of the events takes effect. */
export const horizonOf = (events: readonly BillingEvent[], atLeast: PlainDate = LIMITS.firstDate): PlainDate =>
  lastOfMonth(events.map(lastDateOf).reduce(laterOf, atLeast));

/** Starts the account's fold with hypothetical events added. Duplicates are dropped, and a conflicting id is refused. */
export function foldWith({ engine, events, snapshot }: AccountHistory, hypothetical: readonly BillingEvent[]): Fold {
  const [all = []] = eventsByAccount([...events, ...hypothetical]).values();
  return engine.fold(all, snapshot);
}

/** Collects the entries that a quote would add and remove, over one account or several. */
export class QuoteSheet {
  private readonly kinds = new Map<EntryKind, { added: number; removed: number; cents: bigint }>();
  private readonly entries: QuotedEntry[] = [];
  private unratedPenalties = 0;

  constructor(
    private readonly through: PlainDate,
    private readonly entriesPerKind: number,
  ) {}

  /** Adds the difference between two folds of an account. `knownThrough` ends the first fold on a date of its own. */
  *compare(accountId: string, known: Fold, hypothetical: Fold, knownThrough: PlainDate = this.through): Steps<void> {
    for (const changes of differenceByMonth(
      { fold: known, through: knownThrough },
      { fold: hypothetical, through: this.through },
    )) {
      for (const { reversed, added } of changes) {
        if (reversed !== undefined) this.add(accountId, 'removed', reversed);
        if (added !== undefined) this.add(accountId, 'added', added);
      }
      yield;
    }
  }

  quote(): Quote {
    const kinds = ENTRY_KINDS.flatMap((kind) => {
      const tally = this.kinds.get(kind);
      return tally === undefined
        ? []
        : [{ kind, added: tally.added, removed: tally.removed, amount: fromCents(tally.cents) }];
    });
    const unratedCharges = this.kinds.get('unrated')?.added ?? 0;
    return {
      through: this.through,
      total: sumAmounts(kinds.map(({ amount }) => amount)),
      ...(unratedCharges > 0 && { incomplete: { unratedCharges, unratedPenalties: this.unratedPenalties } }),
      kinds,
      entries: this.entries,
    };
  }

  private add(accountId: string, change: QuotedEntry['change'], { content, ...subject }: DueEntry): void {
    const amount = change === 'removed' && content.amount !== null ? negate(content.amount) : content.amount;
    const tally = this.kinds.get(content.kind) ?? { added: 0, removed: 0, cents: 0n };
    this.kinds.set(content.kind, tally);
    tally[change] += 1;
    if (
      change === 'added' &&
      content.kind === 'unrated' &&
      PENALTY_KINDS.some((kind) => kind === content.details.charge)
    )
      this.unratedPenalties += 1;
    if (amount !== null) tally.cents += toCents(amount);
    if (tally.added + tally.removed <= this.entriesPerKind)
      this.entries.push({ change, accountId, ...subject, ...content, amount });
  }
}

/**
 * Quotes some hypothetical events against the `known` ones, with no database. A general publication can change every
 * account.
 */
export function quote(
  known: readonly BillingEvent[],
  hypothetical: readonly BillingEvent[],
  { through, entriesPerKind = Infinity }: { through?: PlainDate; entriesPerKind?: number } = {},
): Quote {
  const all = [...known, ...hypothetical];
  const [before, after] = [eventsByAccount(known), eventsByAccount(all)];
  const [engineBefore, engineAfter] = [createEngine(before.get(EVERY_ACCOUNT)), createEngine(after.get(EVERY_ACCOUNT))];
  const touched = new Set(hypothetical.map(({ accountId }) => accountId));
  const sheet = new QuoteSheet(through ?? horizonOf(all), entriesPerKind);
  for (const accountId of [...after.keys()].sort()) {
    if (accountId === EVERY_ACCOUNT || !(touched.has(accountId) || touched.has(EVERY_ACCOUNT))) continue;
    runSteps(
      sheet.compare(
        accountId,
        engineBefore.fold(before.get(accountId) ?? []),
        engineAfter.fold(after.get(accountId) ?? []),
      ),
    );
  }
  return sheet.quote();
}
