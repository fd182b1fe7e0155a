/** What a statement holds, and its lines as a list. */
import { z } from 'zod';
import { amountField, dateField, entrySchema } from '#contract';
import { rowsOf, type List, type WorkbookCell } from '#files';
import { STATEMENT_SECTIONS } from '#store';
import { reversedByField } from './read-ledger.js';

const { id, period, planId, circuitId, date, kind, amount, clause, working, reverses, replaces } = entrySchema.shape;
const section = z
  .enum(STATEMENT_SECTIONS)
  .describe('A correction is booked in the period, but dated in an earlier month.');

const lineSchema = z.object({
  section,
  entryId: id,
  planId,
  circuitId,
  date,
  kind,
  amount,
  clause,
  working,
  reverses,
  replaces,
  reversedBy: reversedByField,
});
export type StatementLine = z.infer<typeof lineSchema>;

const summarySchema = z.object({
  accountId: z.string(),
  period,
  closed: z.boolean().describe('Whether the period is closed, so that these figures are final.'),
  closedThrough: dateField.nullable(),
  lastSequence: z.int().describe("The account's last entry when the statement was drawn up."),
  charges: amountField,
  penalties: amountField,
  adjustments: amountField,
  corrections: amountField,
  total: amountField,
  totals: z.array(z.object({ section, planId, kind, count: z.int(), amount })),
});
export type StatementSummary = z.infer<typeof summarySchema>;

export const statementPageSchema = summarySchema.extend({
  lines: z.array(lineSchema).describe('By section, plan, circuit and date.'),
  next: z.string().describe('Pass it as `after`. An empty page has one too.'),
});
export type StatementPage = z.infer<typeof statementPageSchema>;

const COLUMNS = lineSchema.omit({ reversedBy: true }).keyof().options;

function cellOf(line: StatementLine, name: (typeof COLUMNS)[number]): WorkbookCell {
  if (name === 'date') return { date: line.date };
  return name === 'amount' && line.amount !== null ? { number: line.amount } : line[name];
}

/** The list has no row of totals, so that its amount column adds up to the total. */
export const statementList = (lines: AsyncIterable<StatementLine[]>): List => ({
  name: 'Statement',
  headings: COLUMNS,
  batches: rowsOf(lines, (line) => COLUMNS.map((name) => cellOf(line, name))),
});
