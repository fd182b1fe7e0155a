import type { Command } from 'commander';
import { writeEntries, type EntryFormat } from '#files';
import { accountOption, example, formatOption } from '../options.js';
import { withBilling } from '../runtime/billing.js';
import { ledgerPages } from '../runtime/ledger-pages.js';

function run({ account, format }: { account?: string; format: EntryFormat }): Promise<void> {
  return withBilling(async ({ queries }) => {
    await writeEntries(ledgerPages(queries, account), process.stdout, { format, stored: true });
  });
}

export function define(command: Command): void {
  command
    .description('write the stored ledger to standard output')
    .addOption(accountOption())
    .addOption(formatOption('ndjson'))
    .addHelpText('after', example('termledger export --account demo-ds1-tvp --format csv > ledger.csv'))
    .action(run);
}
