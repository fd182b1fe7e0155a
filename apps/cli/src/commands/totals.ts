import type { Command } from 'commander';
import { DoubtAccount, ReadTotals, type Totals } from '#billing';
import { Refusal } from '#contract';
import { textTable, writeList, type List } from '#files';
import { warn } from '../option-guard.js';
import { accountOption, example } from '../options.js';
import { addOutOption, deliver, type Content } from '../output.js';
import { periodOption, reportFormatOption, shownAmount, type ReportFormat } from '../reports.js';
import { withBilling } from '../runtime/billing.js';

interface Options {
  period: string;
  to?: string;
  account?: string;
  format: ReportFormat;
  out?: string;
}

const FIGURES = ['entries', 'amount'];

function figuresOf({ kind, correction, count, amount }: Totals['totals'][number]): string[] {
  return [correction ? `${kind} (correction)` : kind, String(count), shownAmount(amount)];
}

function asTable({ totals, byPlan, total }: Totals): string[] {
  const kinds = totals.map((row) => [row.period, ...figuresOf(row)]);
  const plans = byPlan.map((row) => [row.period, row.plan, ...figuresOf(row)]);
  return [
    `By kind\n${textTable(['period', 'kind', ...FIGURES], kinds, { alignRight: FIGURES })}\n`,
    `By plan\n${textTable(['period', 'plan', 'kind', ...FIGURES], plans, { alignRight: FIGURES })}\n`,
    `Total ${shownAmount(total)}\n`,
  ];
}

/** The list has only the rows by plan, with no subtotals, so that the amount column adds up to the total. */
const asList = ({ byPlan }: Totals): List => ({
  name: 'Totals',
  headings: ['period', 'plan', 'kind', 'correction', 'count', 'amount'],
  batches: [
    byPlan.map(({ period, plan, kind, correction, count, amount }) => [
      period,
      plan,
      kind,
      String(correction),
      { number: String(count) },
      { number: amount },
    ]),
  ],
});

const WRITERS: Record<ReportFormat, (totals: Totals) => Content> = {
  table: asTable,
  csv: (totals) => writeList(asList(totals), 'csv'),
  xlsx: (totals) => writeList(asList(totals), 'xlsx'),
  json: (totals) => [`${JSON.stringify(totals, null, 2)}\n`],
};

async function run({ period, to = period, account, format, out }: Options): Promise<void> {
  if (to < period) throw new Refusal([{ field: '--to', message: 'must not be before --period' }]);
  const query = new ReadTotals({ from: period, to, accounts: account === undefined ? undefined : [account] });
  const totals = await withBilling(async ({ queries }) => {
    (await queries.execute(new DoubtAccount(account))).forEach(warn);
    return queries.execute(query);
  });
  await deliver(WRITERS[format](totals), out);
}

export function define(command: Command): void {
  command
    .description('add up the ledger by period, kind of entry and kind of plan')
    .addOption(
      periodOption('--period <month>', 'the period, or the first of several, as YYYY-MM').makeOptionMandatory(),
    )
    .addOption(periodOption('--to <month>', 'the last period'))
    .addOption(accountOption())
    .addOption(reportFormatOption())
    .addHelpText('after', example('termledger totals --period 2024-01 --to 2024-03 --format csv'))
    .action(run);
  addOutOption(command);
}
