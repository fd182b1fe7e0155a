/** How a ledger entry reads on an invoice. */
import { monthOf, type Month } from '#calendar';
import type { DetailsOf, Entry, EntryKind, MoneyKind } from '#contract';
import type { InvoiceLine, InvoiceSection } from './invoice.js';
import { longMonth } from './wording.js';

/** An entry of the ledger or, without an id, one that a close would post. */
export type BilledEntry = Omit<Entry, 'id' | 'sequence'> & { readonly id: string | null };

const BILLED: Record<MoneyKind | 'adjustment', { section: InvoiceSection; title: string }> = {
  'monthly-charge': { section: 'recurring', title: 'Monthly charge' },
  'daily-charge': { section: 'recurring', title: 'Daily charge' },
  'nonrecurring-charge': { section: 'one-off', title: 'Nonrecurring charge' },
  'shortfall-penalty': { section: 'penalties', title: 'Shortfall penalty' },
  'overage-charge': { section: 'penalties', title: 'Overage charge' },
  'commitment-reduction': { section: 'penalties', title: 'Commitment reduction' },
  'minimum-period-charge': { section: 'penalties', title: 'Minimum period charge' },
  'termination-liability': { section: 'penalties', title: 'Termination liability' },
  adjustment: { section: 'adjustments', title: 'Adjustment' },
};
type BilledKind = keyof typeof BILLED;

/** The kinds of entry that an invoice lists. */
export const INVOICED_KINDS = [...Object.keys(BILLED), 'unrated'] as EntryKind[];

/** A correction is booked in the invoice's period, but dated in an earlier month. */
export function sectionOf(kind: EntryKind, isCorrection: boolean): InvoiceSection {
  if (kind === 'unrated') return 'unrated';
  return isCorrection ? 'corrections' : BILLED[kind as BilledKind].section;
}

function titleOf({ kind, amount, details, reverses }: BilledEntry): string {
  if (kind === 'unrated') return BILLED[details.charge as BilledKind].title;
  if (kind !== 'adjustment') return BILLED[kind as BilledKind].title;
  const { waives } = details as DetailsOf<'adjustment'>;
  if (waives !== undefined) return `Waiver of ${BILLED[waives].title.toLowerCase()}`;
  return (amount?.startsWith('-') === true) === (reverses === null) ? 'Credit' : 'Additional charge';
}

function describe(entry: BilledEntry, period: Month, isReversed: boolean): string {
  const month = monthOf(entry.date);
  const title = month < period ? `${titleOf(entry)} for ${longMonth(month)}` : titleOf(entry);
  if (entry.reverses !== null) return `Reversal: ${title}`;
  if (isReversed) return `${title}, reversed on this invoice`;
  return entry.replaces === null ? title : `${title}, corrected`;
}

/** `isReversed` says that another line of the same invoice cancels this one. */
export function invoiceLineOf(
  entry: BilledEntry,
  { isReversed, cause }: { isReversed: boolean; cause: string | null },
): InvoiceLine {
  const { id, period, planId, circuitId, date, kind, amount, clause, working, reverses, replaces } = entry;
  const section = sectionOf(kind, monthOf(date) < period);
  const description = describe(entry, period, isReversed);
  const row = { section, planId, circuitId, date, kind, description, amount, clause, working };
  return { ...row, cause, entryId: id, reverses, replaces };
}
