import { Option, type Command } from 'commander';
import { GetJournal } from '#billing';
import { ChartOfAccounts, JOURNAL_FORMATS, type JournalFormat } from '#documents';
import { readChartOfAccounts, writeJournal } from '#files';
import { readNamedFile } from '../event-files.js';
import { warn } from '../option-guard.js';
import { example } from '../options.js';
import { addOutOption, deliver } from '../output.js';
import { periodOption } from '../reports.js';
import { withBilling } from '../runtime/billing.js';

interface Options {
  period: string;
  format: JournalFormat;
  accounts?: string;
  out?: string;
}

async function run({ period, format, accounts, out }: Options): Promise<void> {
  const file = accounts === undefined ? undefined : await readNamedFile(accounts);
  const chart = new ChartOfAccounts(file ? readChartOfAccounts(file.name, file.bytes) : [], format);
  const journal = await withBilling(({ queries }) => queries.execute(new GetJournal({ period }, chart)));
  if (journal.status === 'draft') warn(`${period} is not closed for every account, so this journal is a draft`);
  if (journal.transactions.length === 0) warn(`no money is booked in ${period}`);
  await deliver(writeJournal(journal, format), out);
}

export function define(command: Command): void {
  command
    .description('write a period in double entry, for the general ledger')
    .addOption(periodOption('--period <month>', 'the period, as YYYY-MM').makeOptionMandatory())
    .addOption(new Option('--format <format>', 'how to write it').choices(JOURNAL_FORMATS).default('csv'))
    .option('--accounts <file>', "the names of the general ledger's accounts, as CSV, a workbook or JSON")
    .addHelpText('after', example('termledger journal --period 2024-01 --format hledger --out 2024-01.journal'))
    .action(run);
  addOutOption(command);
}
