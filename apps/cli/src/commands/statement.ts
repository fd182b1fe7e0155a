import type { Command } from 'commander';
import { ReadStatement, statementList, type StatementLine, type StatementSummary, type WholeStatement } from '#billing';
import { printable, textTable, writeList } from '#files';
import { accountOption, example } from '../options.js';
import { addOutOption, deliver, type Content } from '../output.js';
import { periodOption, reportFormatOption, shownAmount, type ReportFormat } from '../reports.js';
import { withBilling } from '../runtime/billing.js';

interface Options {
  account: string;
  period: string;
  format: ReportFormat;
  out?: string;
}

const SECTIONS = [
  ['charges', 'Charges'],
  ['penalties', 'Penalties'],
  ['adjustments', 'Adjustments'],
  ['corrections', 'Corrections to earlier months'],
] as const;

const HEADINGS = ['plan', 'circuit', 'date', 'kind', 'amount', 'entry', 'note'];

function rowOf(line: StatementLine): (string | null)[] {
  const { reverses, replaces, reversedBy } = line;
  const note = [
    reverses && `reverses ${reverses}`,
    replaces && `replaces ${replaces}`,
    reversedBy && `reversed by ${reversedBy}`,
  ]
    .filter(Boolean)
    .join(', ');
  const plan = line.planId ?? (line.kind === 'adjustment' ? null : 'month-to-month');
  return [plan, line.circuitId, line.date, line.kind, shownAmount(line.amount), line.entryId, note];
}

function stateOf({ closed, closedThrough }: StatementSummary): string {
  if (closed) return 'closed';
  return closedThrough === null ? 'open, nothing closed yet' : `open, closed through ${closedThrough}`;
}

function totalTitle({ closed, totals }: StatementSummary): string {
  if (totals.some(({ kind }) => kind === 'unrated')) return 'Rated lines only';
  return closed ? 'Total' : 'Total so far';
}

async function* asTable({ summary, lines }: WholeStatement): AsyncGenerator<string> {
  yield `Statement of ${printable(summary.accountId)} for ${summary.period} (${stateOf(summary)})\n`;
  if (!summary.closed && summary.totals.length === 0) {
    yield `\nThis month is not billed yet. To see what it would come to, run "termledger close --dry-run --through DATE".\n`;
    return;
  }
  const all: StatementLine[] = [];
  for await (const batch of lines) all.push(...batch);
  for (const [name, title] of SECTIONS) {
    const rows = all.filter(({ section }) => section === name).map(rowOf);
    if (rows.length > 0) yield `\n${title}\n${textTable(HEADINGS, rows, { alignRight: ['amount'] })}`;
  }
  const sums = SECTIONS.map(([name, title]) => [title, shownAmount(summary[name])]);
  yield `\n${textTable(['Summary', 'amount'], [...sums, [totalTitle(summary), shownAmount(summary.total)]], { alignRight: [1] })}`;
}

/** Writes the statement as one JSON document, streaming its lines as they are read. */
async function* asJson({ summary, lines }: WholeStatement): AsyncGenerator<string> {
  yield `${JSON.stringify(summary).slice(0, -1)},"lines":[`;
  let separator = '\n';
  for await (const batch of lines) {
    yield separator + batch.map((line) => JSON.stringify(line)).join(',\n');
    separator = ',\n';
  }
  yield '\n]}\n';
}

const WRITERS: Record<ReportFormat, (statement: WholeStatement) => Content> = {
  table: asTable,
  csv: ({ lines }) => writeList(statementList(lines), 'csv'),
  xlsx: ({ lines }) => writeList(statementList(lines), 'xlsx'),
  json: asJson,
};

function run({ account, period, format, out }: Options): Promise<void> {
  return withBilling(async ({ queries }) => {
    const subject = { accountId: account, period, withReversals: format === 'table' };
    await deliver(WRITERS[format](await queries.execute(new ReadStatement(subject))), out);
  });
}

export function define(command: Command): void {
  command
    .description("show an account's charges, penalties, adjustments and corrections in one period")
    .addOption(accountOption('the account to report on').makeOptionMandatory())
    .addOption(periodOption('--period <month>', 'the period, as YYYY-MM').makeOptionMandatory())
    .addOption(reportFormatOption())
    .addHelpText('after', example('termledger statement --account demo-ds1-tvp --period 2024-01'))
    .action(run);
  addOutOption(command);
}
