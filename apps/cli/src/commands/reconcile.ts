import { Option, type Command } from 'commander';
import { Refusal } from '#contract';
import { BILL_FIELDS, printable, readBill, RECONCILIATION_FORMATS, writeReconciliation } from '#files';
import type { ReconciliationFormat } from '#files';
import { runSteps } from '#outlook';
import { expectationOfEvents, reconcile, type Bill, type Reconciliation } from '#reconciliation';
import { addReadingOptions, readEventFiles, readNamedFile, type ReadingFlags } from '../event-files.js';
import { warnOfUnused } from '../option-guard.js';
import { accountOption, columnOption, example } from '../options.js';
import { addOutOption, deliver } from '../output.js';
import { periodOption } from '../reports.js';

interface Flags extends ReadingFlags {
  readonly account: string;
  readonly period: string;
  readonly against?: string[];
  readonly column?: string[];
  readonly format: ReconciliationFormat;
  readonly out?: string;
}

const EXIT_DIFFERS = 1;

async function againstDatabase(bill: Bill, { account, period }: Flags): Promise<Reconciliation> {
  const [{ ReconcileBill }, { withBilling }] = await Promise.all([import('#billing'), import('../runtime/billing.js')]);
  return withBilling(({ queries }) => queries.execute(new ReconcileBill({ accountId: account, period }, bill)));
}

async function againstFiles(bill: Bill, files: string[], flags: Flags): Promise<Reconciliation> {
  // The choice of a sheet is the bill's.
  const events = (await readEventFiles(files, { ...flags, sheet: undefined }, 'read')).map(({ event }) => event);
  return runSteps(reconcile(bill, runSteps(expectationOfEvents(events, flags.account, flags.period))));
}

async function run(path: string, flags: Flags, command: Command): Promise<void> {
  const { against, format, out } = flags;
  if (path === '-' && against?.includes('-'))
    throw new Refusal([{ field: '--against', message: 'cannot be standard input, which holds the bill' }]);
  if (!against)
    warnOfUnused(command, ['ratesEffectiveOn', 'ratesAccount', 'ratesId', 'ratesCause'], 'without --against');
  const bill = readBill(await readNamedFile(path), flags);
  const report = await (against ? againstFiles(bill, against, flags) : againstDatabase(bill, flags));
  await deliver(writeReconciliation(report, format), out);
  for (const note of report.notes) console.error(`note: ${printable(note)}`);
  if (!report.agrees) process.exitCode = EXIT_DIFFERS;
}

export function define(command: Command): void {
  command
    .description("compare another system's bill with what the tariffs call for; exit 1 if anything differs")
    .argument('<bill>', 'the bill as CSV or a workbook; - is standard input')
    .addOption(periodOption('--period <month>', 'the month billed, as YYYY-MM').makeOptionMandatory())
    .addOption(accountOption('the account billed').makeOptionMandatory())
    .option('--against <file...>', "the account's events (default: the database)")
    .addOption(columnOption(BILL_FIELDS))
    .addOption(new Option('--format <format>', 'how to write it').choices(RECONCILIATION_FORMATS).default('table'))
    .addHelpText(
      'after',
      example(
        'termledger reconcile examples/audit/bill.xlsx --period 2024-03 --account harbor --against examples/audit/orders.xlsx',
      ),
    )
    .action(run);
  addReadingOptions(addOutOption(command));
}
