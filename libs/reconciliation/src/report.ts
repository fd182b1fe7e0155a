/** What a reconciliation holds. Every format is written from this. */
import { z } from 'zod';
import { amountField, monthField } from '#contract';

/** The kinds of difference in the order of a report, with their titles. */
export const DIFFERENCE_TITLES = {
  'billed-after-disconnect': 'Billed after disconnect',
  'unknown-circuit': 'Unknown circuit or charge',
  'billed-twice': 'Billed twice',
  'wrong-amount': 'Wrong amount',
  'not-billed': 'Not billed',
} as const;
export type DifferenceKind = keyof typeof DIFFERENCE_TITLES;
export const DIFFERENCE_KINDS = Object.keys(DIFFERENCE_TITLES) as DifferenceKind[];

const causeSchema = z.object({
  code: z.enum([
    'month-to-month-rate',
    'other-term',
    'other-level',
    'replaced-rate',
    'later-rate',
    'part-month-billed-whole',
    'unit-count',
    'extra-line',
  ]),
  message: z.string(),
});
export type Cause = z.infer<typeof causeSchema>;

const rows = z.array(z.int()).describe("The bill's rows, numbered as a spreadsheet does.");

const itemSchema = z.object({
  circuitId: z.string().nullable().describe("Our id, or the bill's for an unknown circuit. Null for no circuit."),
  billedAs: z.array(z.string()).describe("The bill's ids for the circuit, where they are not ours."),
  planId: z.string().nullable(),
  rows,
  billed: amountField,
  clause: z.string().nullable(),
  working: z.string().describe('How the tariff arrives at what is expected, or why it calls for nothing.'),
});
export type Item = z.infer<typeof itemSchema>;

const differenceSchema = z.object({
  kind: z.enum(DIFFERENCE_KINDS),
  ...itemSchema.shape,
  expected: amountField,
  difference: amountField.describe('Billed less expected.'),
  detail: z.string().nullable().describe('What else is certain, such as which row is the copy.'),
  cause: causeSchema.nullable().describe('The likely cause. One is given only if it explains the amount to the cent.'),
});
export type Difference = z.infer<typeof differenceSchema>;

const setAsideSchema = z.object({
  reason: z.enum(['other-account', 'earlier-month', 'total', 'balance']),
  rows,
  amount: amountField,
});
export type SetAside = z.infer<typeof setAsideSchema>;

export const reconciliationSchema = z.object({
  accountId: z.string(),
  period: monthField,
  agrees: z.boolean().describe('True if nothing differs, and nothing is billed that could not be checked.'),
  lines: z.int().describe("How many of the bill's lines were compared."),
  billed: amountField.describe('The sum of those lines, less `unchecked`.'),
  expected: amountField,
  difference: amountField.describe('Billed less expected: the sum of the differences.'),
  overbilled: amountField.describe('The sum of the differences above zero.'),
  underbilled: amountField.describe('The sum of those below zero, without its sign.'),
  unchecked: amountField.describe('What is billed for charges that have no rate here.'),
  kinds: z.array(z.object({ kind: z.enum(DIFFERENCE_KINDS), count: z.int(), difference: amountField })),
  differences: z.array(differenceSchema).describe('By kind, and then the largest first.'),
  unrated: z.array(itemSchema).describe('Charges with no rate. `billed` is what the bill has beyond any priced part.'),
  setAside: z.array(setAsideSchema).describe('Rows that are no charge of this account and period.'),
  notes: z.array(z.string()).describe('Whatever was assumed or skipped.'),
});
export type Reconciliation = z.infer<typeof reconciliationSchema>;

const MOST_ROWS_NAMED = 8;

/** Names rows for a person, such as `rows 4, 7`. A long list is cut short. */
export function describeRows(numbers: readonly number[]): string {
  const more = numbers.length - MOST_ROWS_NAMED;
  const named = numbers.slice(0, MOST_ROWS_NAMED).join(', ');
  return `${numbers.length === 1 ? 'row' : 'rows'} ${named}${more > 0 ? ` and ${more} more` : ''}`;
}
