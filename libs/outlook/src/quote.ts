import { addMonths, lastOfMonth, laterOf, type PlainDate } from '#calendar';
import { ENTRY_KINDS, LIMITS, type BillingEvent, type EntryKind } from '#contract';
import { differenceByMonth, type DueEntry, type Fold } from '#engine';
import { fromCents, negate, sumAmounts, toCents } from '#money';
import { eventsByAccount } from '#plans';
import type { AccountHistory, Steps } from './account-history.js';
import type { Quote, QuotedEntry } from './schemas.js';

function lastDateOf(event: BillingEvent): PlainDate {
  if (event.type === 'event.voided') return LIMITS.firstDate;
  // An OPP bills for a month from the notice.
  const noticeOn = 'noticeOn' in event && event.type !== 'circuit.upgraded' ? event.noticeOn : undefined;
  return noticeOn === undefined ? event.effectiveOn : laterOf(event.effectiveOn, addMonths(noticeOn, 1));
}

/** How far a quote looks unless told: to the end of the month in which the last of the events takes effect. */
export const horizonOf = (events: readonly BillingEvent[], atLeast: PlainDate = LIMITS.firstDate): PlainDate =>
  lastOfMonth(events.map(lastDateOf).reduce(laterOf, atLeast));

/** The account's fold with further events. Duplicates are dropped; a conflict is refused. */
export function foldWith({ engine, events, snapshot }: AccountHistory, further: readonly BillingEvent[]): Fold {
  const [all = []] = eventsByAccount([...events, ...further]).values();
  return engine.fold(all, snapshot);
}

/** Gathers what would change, over one account or several. */
export class QuoteSheet {
  private readonly kinds = new Map<EntryKind, { added: number; removed: number; cents: bigint }>();
  private readonly entries: QuotedEntry[] = [];

  constructor(
    private readonly through: PlainDate,
    private readonly entriesPerKind: number,
  ) {}

  /** `knownThrough` is for comparing two dates as well as two histories. */
  *compare(accountId: string, known: Fold, supposed: Fold, knownThrough: PlainDate = this.through): Steps<void> {
    for (const changes of differenceByMonth(
      { fold: known, through: knownThrough },
      { fold: supposed, through: this.through },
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
    return {
      through: this.through,
      total: sumAmounts(kinds.map(({ amount }) => amount)),
      kinds,
      entries: this.entries,
    };
  }

  private add(accountId: string, change: QuotedEntry['change'], { content, ...subject }: DueEntry): void {
    const amount = change === 'removed' && content.amount !== null ? negate(content.amount) : content.amount;
    const tally = this.kinds.get(content.kind) ?? { added: 0, removed: 0, cents: 0n };
    this.kinds.set(content.kind, tally);
    tally[change] += 1;
    if (amount !== null) tally.cents += toCents(amount);
    if (tally.added + tally.removed <= this.entriesPerKind)
      this.entries.push({ change, accountId, ...subject, ...content, amount });
  }
}
