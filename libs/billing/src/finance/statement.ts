/** What a statement holds, and its CSV form. */
import { z } from 'zod';
import { amountField, dateField, entrySchema } from '#contract';
import { csvLine, csvLines, type CsvCell } from '#files';
import { STATEMENT_SECTIONS } from '#store';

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

const COLUMNS = lineSchema.keyof().options;

const cellsOf = (line: StatementLine): CsvCell[] =>
  COLUMNS.map((name) => (name === 'amount' && line.amount !== null ? { number: line.amount } : line[name]));

/** Lines alone, with no row of totals, so that the amount column adds up to the total. */
export async function* statementCsv(lines: AsyncIterable<StatementLine[]>): AsyncGenerator<string> {
  yield csvLine(COLUMNS);
  for await (const batch of lines) yield csvLines(batch.map(cellsOf));
}
