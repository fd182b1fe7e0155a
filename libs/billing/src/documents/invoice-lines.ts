/** Reads an invoice's lines a batch at a time. Only their sequence numbers are held all at once. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { monthOf } from '#calendar';
import { EVERY_ACCOUNT, idsVoidedBy, parseEntryId, type EntryKind } from '#contract';
import { CorrectionCauses, INVOICED_KINDS, invoiceLineOf, SECTION_ORDER, sectionOf } from '#documents';
import type { BilledEntry, InvoiceLine } from '#documents';
import { inBatches } from '#files';
import { readEntriesAt, readInvoiceOrder, readLoggedEvents, readSettledSpans } from '#store';
import type { PeriodRun, Queryable, SettledSpan } from '#store';

/** The entries that a close would add, in the invoice's order, and the rows of the logs that would be new to it. */
export interface Expected extends Pick<SettledSpan, 'after' | 'upTo'> {
  readonly entries: readonly BilledEntry[];
}

const BATCH = 500;

const rankOf = (kind: EntryKind, isCorrection: boolean): number => SECTION_ORDER.indexOf(sectionOf(kind, isCorrection));
const RANKS = INVOICED_KINDS.map((kind) => ({ kind, own: rankOf(kind, false), correction: rankOf(kind, true) }));
const isCorrection = ({ date, period }: BilledEntry): boolean => monthOf(date) < period;

export const sequenceReversedBy = ({ reverses }: BilledEntry): number | undefined =>
  parseEntryId(reverses ?? '')?.sequence;

/** Orders text as the database does: by code point, with null last. */
function compareIds(a: string | null, b: string | null): number {
  if (a === b) return 0;
  if (a === null || b === null) return a === null ? 1 : -1;
  let at = 0;
  while (a[at] === b[at]) at += 1;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

export const inInvoiceOrder = (a: BilledEntry, b: BilledEntry): number =>
  rankOf(a.kind, isCorrection(a)) - rankOf(b.kind, isCorrection(b)) ||
  compareIds(a.planId, b.planId) ||
  compareIds(a.circuitId, b.circuitId) ||
  compareIds(a.date, b.date);

async function readCauses(
  source: Queryable,
  ownId: string,
  { after, upTo, restates }: SettledSpan,
): Promise<CorrectionCauses> {
  const causes = new CorrectionCauses(restates);
  for (const [log, accountId] of [
    ['own', ownId],
    ['general', EVERY_ACCOUNT],
  ] as const) {
    for (let first = after[log] + 1; first <= upTo[log]; first += BATCH) {
      const events = await readLoggedEvents(source, { accountId, first, last: Math.min(first + BATCH - 1, upTo[log]) });
      const ids = events.flatMap(idsVoidedBy);
      const withdrawn =
        ids.length > 0 ? await readLoggedEvents(source, { accountId, first: 1, last: after[log] }, ids) : [];
      for (const event of withdrawn) causes.add(event, 'withdrawn');
      for (const event of events) causes.add(event, 'recorded');
    }
  }
  return causes;
}

/** Merges the posted entries with the expected ones, which are in the same order. */
async function* merged(
  source: Queryable,
  accountId: string,
  sequences: readonly number[],
  expected: readonly BilledEntry[],
): AsyncGenerator<BilledEntry[]> {
  let taken = 0;
  for (const batch of inBatches(sequences, BATCH)) {
    const posted = await readEntriesAt(source, accountId, batch);
    if (posted.length < batch.length) throw new Error(`Entries of ${accountId} are missing from the ledger.`);
    const entries: BilledEntry[] = [];
    for (const entry of posted) {
      for (let next = expected[taken]; next && inInvoiceOrder(next, entry) < 0; next = expected[++taken])
        entries.push(next);
      entries.push(entry);
    }
    yield* inBatches(entries, BATCH);
  }
  yield* inBatches(expected.slice(taken), BATCH);
}

export async function* invoiceLines(
  source: Queryable,
  run: PeriodRun,
  expected?: Expected,
): AsyncGenerator<InvoiceLine[]> {
  const { sequences, reversed: reversedInLedger } = await readInvoiceOrder(source, run, RANKS);
  const reversed = new Set([...reversedInLedger, ...(expected?.entries.map(sequenceReversedBy) ?? [])]);
  const spans = await readSettledSpans(source, run);
  // An expected entry has no sequence, and counts as the one after the last.
  const unposted = run.last + 1;
  if (expected) spans.push({ ...expected, first: unposted, last: unposted, restates: false });
  const causesBySpan = new Map<SettledSpan, CorrectionCauses>();
  const causeOf = async (entry: BilledEntry, sequence: number): Promise<string | null> => {
    const span = spans.findLast(({ first, last }) => first <= sequence && sequence <= last);
    if (span === undefined) return null;
    const causes = causesBySpan.get(span) ?? (await readCauses(source, run.accountId, span));
    causesBySpan.set(span, causes);
    return causes.of(entry);
  };
  for await (const entries of merged(source, run.accountId, sequences, expected?.entries ?? [])) {
    const lines: InvoiceLine[] = [];
    for (const entry of entries) {
      const sequence = parseEntryId(entry.id ?? '')?.sequence ?? unposted;
      const isReversed = entry.id !== null && reversed.has(sequence);
      // A charge that has got its rate is listed with its amount, so its stand-in has nothing more to say.
      if (entry.kind === 'unrated' && (isReversed || entry.reverses !== null)) continue;
      const cause = isCorrection(entry) ? await causeOf(entry, sequence) : null;
      lines.push(invoiceLineOf(entry, { isReversed, cause }));
    }
    if (lines.length > 0) yield lines;
    await nextTurn();
  }
}
