import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { Option, type Command } from 'commander';
import { DoubtAccount, WriteBundle, WriteEventLog } from '#billing';
import type { EntryFormat } from '#files';
import { warn, warnOfUnused } from '../option-guard.js';
import { accountOption, example, formatOption } from '../options.js';
import { addOutOption, deliver, deliverEntries } from '../output.js';
import { periodOption } from '../reports.js';
import { ledgerPages, withBilling } from '../runtime/billing.js';
import { progressBar } from '../runtime/progress.js';

interface Options {
  account?: string;
  period?: string;
  bundle?: string;
  events?: boolean;
  format: EntryFormat;
  out?: string;
}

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

function run({ account, period, bundle, events, format, out }: Options, command: Command): Promise<void> {
  if (events === true) {
    if (format !== 'ndjson') command.error('error: --events are written as ndjson');
    return withBilling(({ queries }) =>
      queries.execute(new WriteEventLog((text) => deliver(text, out), { accountId: account })),
    );
  }
  if (bundle !== undefined) {
    warnOfUnused(command, ['format', 'out'], 'on a bundle');
    return exportBundle(bundle, account);
  }
  return withBilling(async ({ queries }) => {
    (await queries.execute(new DoubtAccount(account))).forEach(warn);
    await deliverEntries(ledgerPages(queries, account, period), { format, out, stored: true });
  });
}

export function define(command: Command): void {
  command
    .description('write the stored ledger, the events or an audit bundle')
    .option('--bundle <file>', 'write a self-contained audit bundle')
    .addOption(new Option('--events', 'write the recorded events, as NDJSON that bill takes').conflicts('bundle'))
    .addOption(accountOption())
    .addOption(
      periodOption('--period <month>', 'only the entries booked in this period, as YYYY-MM').conflicts([
        'bundle',
        'events',
      ]),
    )
    .addOption(formatOption('ndjson'))
    .addHelpText('after', example('termledger export --account demo-ds1-tvp --format csv > ledger.csv'))
    .action(run);
  addOutOption(command);
}
