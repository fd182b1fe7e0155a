/** What an invoice holds. Every format is written from this. */
import { z } from 'zod';
import { addDays, lastOfMonth, type Month, type PlainDate } from '#calendar';
import { amountField, dateField, entrySchema, monthField, type Description } from '#contract';
import { sumAmounts, toCents, type Amount } from '#money';
import { dollars, longDate, longMonth } from './wording.js';

/** The sections in their order, with their titles. */
export const INVOICE_SECTIONS = {
  recurring: 'Recurring charges',
  'one-off': 'One-off charges',
  penalties: 'Penalties',
  adjustments: 'Adjustments',
  corrections: 'Corrections of earlier months',
  unrated: 'Not yet priced',
} as const;
export type InvoiceSection = keyof typeof INVOICE_SECTIONS;
export const SECTION_ORDER = Object.keys(INVOICE_SECTIONS) as InvoiceSection[];

const USUAL_PAYMENT_DAYS = 30;

const section = z.enum(SECTION_ORDER);
const { planId, circuitId, date, kind, clause, working, reverses, replaces } = entrySchema.shape;
const party = z.object({ name: z.string(), address: z.array(z.string()) });

export const invoiceLineSchema = z.object({
  section,
  planId,
  circuitId,
  date,
  kind,
  description: z.string(),
  amount: amountField.nullable().describe('Null only for a charge that is not yet priced.'),
  clause,
  working,
  cause: z.string().nullable().describe('For a correction, the events that led to it.'),
  entryId: z.string().nullable().describe('Null in a draft, for what a close would add.'),
  reverses,
  replaces,
});
export type InvoiceLine = z.infer<typeof invoiceLineSchema>;

export const invoiceHeadSchema = z.object({
  number: z.string(),
  type: z.enum(['invoice', 'credit-note']),
  status: z.enum(['draft', 'final']).describe('Final once nothing more can be booked in the period.'),
  accountId: z.string(),
  period: monthField,
  issuedOn: dateField,
  dueOn: dateField,
  currency: z.literal('USD'),
  carrier: party.nullable(),
  customer: party.extend({ ban: z.string().nullable() }),
  total: amountField.describe('The sum of the lines.'),
  expected: amountField.describe('The part of the total that a close has yet to post.'),
  complete: z.boolean().describe('False for a draft that cannot show what a close would add.'),
  unratedCount: z.int().describe('How many charges lack a rate, and so are not in the total.'),
  notes: z.array(z.string()).describe('What the reader must know before relying on the total.'),
  sections: z.array(
    z.object({
      section,
      amount: amountField,
      plans: z.array(z.object({ planId, title: z.string(), amount: amountField })),
    }),
  ),
});
export type InvoiceHead = z.infer<typeof invoiceHeadSchema>;

export const invoiceSchema = invoiceHeadSchema.extend({
  lines: z.array(invoiceLineSchema).describe('By section, plan, circuit and date.'),
  unrated: z.array(invoiceLineSchema),
});

export interface Invoice {
  readonly head: InvoiceHead;
  /** In the order of the sections. They are read as they are taken, and can be taken once. */
  readonly lines: AsyncIterable<InvoiceLine[]>;
}

/** The money of one plan in one section, or a part of it. */
export interface InvoicePart {
  readonly section: InvoiceSection;
  readonly planId: string | null;
  readonly amount: Amount;
  readonly isPosted: boolean;
}

export interface InvoiceFacts {
  readonly accountId: string;
  readonly period: Month;
  readonly isFinal: boolean;
  readonly carrier?: Description;
  readonly customer?: Description;
  readonly parts: readonly InvoicePart[];
  readonly planTitles: ReadonlyMap<string, string>;
  readonly unratedCount: number;
  /** Why a draft cannot show what a close would add. */
  readonly failure?: string;
}

export const invoiceDateOf = (period: Month): PlainDate => lastOfMonth(period);

export function invoiceTitle({ type, status }: InvoiceHead): string {
  if (status === 'draft') return type === 'invoice' ? 'Draft invoice' : 'Draft credit note';
  return type === 'invoice' ? 'Invoice' : 'Credit note';
}

const sumOf = (parts: readonly InvoicePart[]): Amount => sumAmounts(parts.map(({ amount }) => amount));

function draftNote({ period, parts, failure }: InvoiceFacts): string {
  const opening = `This is a draft, and not a request for payment: ${longMonth(period)} is not closed.`;
  if (failure !== undefined)
    return `${opening} It is incomplete, and holds only what is posted so far, because the account cannot be settled: ${failure}`;
  const [posted, expected] = [true, false].map((wanted) => parts.filter(({ isPosted }) => isPosted === wanted));
  if (!expected?.length) return `${opening} A close would add no charge, going by the orders received so far.`;
  return (
    `${opening} It holds ${dollars(sumOf(posted ?? []))} already posted, and ${dollars(sumOf(expected))} that a close ` +
    `through ${longDate(lastOfMonth(period))} would add, going by the orders received so far.`
  );
}

function unratedNote(count: number): string {
  return count === 1
    ? 'The total leaves out 1 charge that has no rate yet. It is listed, and will be billed once it is priced.'
    : `The total leaves out ${count} charges that have no rate yet. They are listed, and will be billed once they are priced.`;
}

function sectionsOf({ parts, planTitles }: InvoiceFacts): InvoiceHead['sections'] {
  return SECTION_ORDER.flatMap((name) => {
    const byPlan = new Map<string | null, Amount>();
    for (const part of parts)
      if (part.section === name) byPlan.set(part.planId, sumAmounts([byPlan.get(part.planId) ?? null, part.amount]));
    const withoutPlan = name === 'recurring' ? 'Month-to-month service' : 'No plan';
    const plans = [...byPlan].map(([id, amount]) => {
      const title = id === null ? withoutPlan : `${planTitles.get(id) ?? 'Plan'} (${id})`;
      return { planId: id, title, amount };
    });
    return plans.length === 0 ? [] : [{ section: name, amount: sumAmounts(byPlan.values()), plans }];
  });
}

export function invoiceHeadOf(facts: InvoiceFacts): InvoiceHead {
  const { accountId, period, isFinal, carrier, customer, parts, unratedCount } = facts;
  const total = sumOf(parts);
  const issuedOn = invoiceDateOf(period);
  return {
    number: `${period.replace('-', '')}-${accountId}`,
    type: toCents(total) < 0n ? 'credit-note' : 'invoice',
    status: isFinal ? 'final' : 'draft',
    accountId,
    period,
    issuedOn,
    dueOn: addDays(issuedOn, customer?.paymentDays ?? USUAL_PAYMENT_DAYS),
    currency: 'USD',
    carrier: carrier ? { name: carrier.name, address: [...carrier.address] } : null,
    customer: {
      name: customer?.name ?? accountId,
      address: [...(customer?.address ?? [])],
      ban: customer?.ban ?? null,
    },
    total,
    expected: sumOf(parts.filter(({ isPosted }) => !isPosted)),
    complete: facts.failure === undefined,
    unratedCount,
    notes: [...(isFinal ? [] : [draftNote(facts)]), ...(unratedCount > 0 ? [unratedNote(unratedCount)] : [])],
    sections: sectionsOf(facts),
  };
}
