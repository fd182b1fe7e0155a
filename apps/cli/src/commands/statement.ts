import type { Command } from 'commander';
import { ReadStatement, statementCsv, type StatementLine, type StatementSummary, type WholeStatement } from '#billing';
import { printable, textTable } from '#files';
import { accountOption, example } from '../options.js';
import { periodOption, reportFormatOption, shownAmount, writeReport, type ReportFormat } from '../reports.js';
import { withBilling } from '../runtime/billing.js';

const SECTIONS = [
  ['charges', 'Charges'],
  ['penalties', 'Penalties'],
  ['corrections', 'Corrections to earlier months'],
] as const;

const HEADINGS = ['plan', 'circuit', 'date', 'kind', 'amount', 'entry', 'note'];

function rowOf(line: StatementLine): (string | null)[] {
  const note = line.reverses ? `reverses ${line.reverses}` : line.replaces && `replaces ${line.replaces}`;
  const plan = line.planId ?? 'month-to-month';
  return [plan, line.circuitId, line.date, line.kind, shownAmount(line.amount), line.entryId, note];
}

function stateOf({ closed, closedThrough }: StatementSummary): string {
  if (closed) return 'closed';
  return closedThrough === null ? 'open, nothing closed yet' : `open, closed through ${closedThrough}`;
}

async function* asTable({ summary, lines }: WholeStatement): AsyncGenerator<string> {
  yield `Statement of ${printable(summary.accountId)} for ${summary.period} (${stateOf(summary)})\n`;
  const all: StatementLine[] = [];
  for await (const batch of lines) all.push(...batch);
  for (const [name, title] of SECTIONS) {
    const rows = all.filter(({ section }) => section === name).map(rowOf);
    if (rows.length > 0) yield `\n${title}\n${textTable(HEADINGS, rows, { alignRight: ['amount'] })}`;
  }
  const sums = SECTIONS.map(([name, title]) => [title, shownAmount(summary[name])]);
  yield `\n${textTable(['Summary', 'amount'], [...sums, ['Total', shownAmount(summary.total)]], { alignRight: [1] })}`;
}

/** One document, written as its lines are read. */
async function* asJson({ summary, lines }: WholeStatement): AsyncGenerator<string> {
  yield `${JSON.stringify(summary).slice(0, -1)},"lines":[`;
  let separator = '\n';
  for await (const batch of lines) {
    yield separator + batch.map((line) => JSON.stringify(line)).join(',\n');
    separator = ',\n';
  }
  yield '\n]}\n';
}

const WRITERS: Record<ReportFormat, (statement: WholeStatement) => AsyncIterable<string>> = {
  table: asTable,
  csv: ({ lines }) => statementCsv(lines),
  json: asJson,
};

function run({ account, period, format }: { account: string; period: string; format: ReportFormat }): Promise<void> {
  return withBilling(async ({ queries }) => {
    await writeReport(WRITERS[format](await queries.execute(new ReadStatement({ accountId: account, period }))));
  });
}

export function define(command: Command): void {
  command
    .description("show an account's charges, penalties and corrections in one period")
    .addOption(accountOption().makeOptionMandatory())
    .addOption(periodOption('--period <month>', 'the period, as YYYY-MM').makeOptionMandatory())
    .addOption(reportFormatOption())
    .addHelpText('after', example('termledger statement --account demo-ds1-tvp --period 2024-01'))
    .action(run);
}
