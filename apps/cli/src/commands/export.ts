import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { WriteBundle } from '#billing';
import { writeEntries, type EntryFormat } from '#files';
import { accountOption, example, formatOption } from '../options.js';
import { withBilling } from '../runtime/billing.js';
import { ledgerPages } from '../runtime/ledger-pages.js';
import { progressBar } from '../runtime/progress.js';

async function exportBundle(file: string, account?: string): Promise<void> {
  const progress = progressBar('Exporting accounts');
  const query = new WriteBundle(
    (text) => pipeline(text, createWriteStream(file)),
    { accountId: account },
    progress.update.bind(progress),
  );
  await withBilling(({ queries }) => queries.execute(query)).finally(() => {
    progress.stop();
  });
}

function run({ account, bundle, format }: { account?: string; bundle?: string; format: EntryFormat }): Promise<void> {
  if (bundle !== undefined) return exportBundle(bundle, account);
  return withBilling(async ({ queries }) => {
    await writeEntries(ledgerPages(queries, account), process.stdout, { format, stored: true });
  });
}

export function define(command: Command): void {
  command
    .description('write the stored ledger to standard output, or an audit bundle to a file')
    .option('--bundle <file>', 'write a self-contained audit bundle')
    .addOption(accountOption())
    .addOption(formatOption('ndjson'))
    .addHelpText('after', example('termledger export --account demo-ds1-tvp --format csv > ledger.csv'))
    .action(run);
}
