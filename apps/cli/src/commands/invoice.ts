import { mkdir } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { Option, type Command } from 'commander';
import { ReadInvoice, ReadInvoices } from '#billing';
import type { InvoiceHead } from '#documents';
import { INVOICE_FORMATS, invoiceFileName, textTable, writeInvoice, type InvoiceFormat } from '#files';
import { warn } from '../option-guard.js';
import { accountOption, example } from '../options.js';
import { periodOption, shownAmount, writeReport } from '../reports.js';
import { withBilling } from '../runtime/billing.js';
import { saveFile } from '../save-file.js';

interface Options {
  readonly account?: string;
  readonly all?: boolean;
  readonly period: string;
  readonly format?: InvoiceFormat;
  readonly out?: string;
}

function warnOf({ accountId, notes, carrier }: InvoiceHead): void {
  for (const note of notes) warn(`${accountId}: ${note}`);
  if (carrier === null)
    warn(`${accountId}: the invoice names no carrier; send account.described for "*" before a close`);
}

function writeOne(accountId: string, period: string, format: InvoiceFormat, out?: string): Promise<void> {
  return withBilling(async ({ queries }) => {
    const invoice = await queries.execute(new ReadInvoice({ accountId, period }));
    const content = writeInvoice(invoice, format);
    await (out === undefined ? writeReport(content) : saveFile(out, content));
    warnOf(invoice.head);
  });
}

function writeAll(period: string, format: InvoiceFormat, folder: string): Promise<void> {
  return withBilling(async ({ queries }) => {
    const invoices = await queries.execute(new ReadInvoices({ period }));
    await mkdir(folder, { recursive: true });
    const rows: string[][] = [];
    for await (const invoice of invoices) {
      const { head } = invoice;
      const file = `${invoiceFileName(head)}.${format}`;
      await saveFile(join(folder, file), writeInvoice(invoice, format));
      warnOf(head);
      rows.push([head.accountId, head.status, shownAmount(head.total), head.dueOn, file]);
    }
    const table = textTable(['account', 'status', 'total', 'due', 'file'], rows, { alignRight: ['total'] });
    await writeReport([rows.length === 0 ? `No account has an invoice for ${period}.\n` : table]);
  });
}

function run({ account, all, period, out, ...options }: Options, command: Command): Promise<void> {
  if (all === true) {
    if (out === undefined) command.error('error: --all needs --out, the folder to write to');
    return writeAll(period, options.format ?? 'pdf', out);
  }
  if (account === undefined) command.error('error: give --account, or --all');
  const named = INVOICE_FORMATS.find((name) => `.${name}` === extname(out ?? '').toLowerCase());
  const format = options.format ?? named ?? 'pdf';
  if (named !== undefined && named !== format) warn(`--out: the name ends in .${named}, but the file holds ${format}`);
  if (out === undefined && process.stdout.isTTY && (format === 'pdf' || format === 'xlsx'))
    command.error(`error: a terminal cannot show ${format}; give --out, or --format json`);
  return writeOne(account, period, format, out);
}

export function define(command: Command): void {
  command
    .description("write an account's invoice for one period, or every account's")
    .addOption(accountOption('the account to invoice'))
    .addOption(new Option('--all', 'every account that has something to bill').conflicts('account'))
    .addOption(periodOption('--period <month>', 'the period, as YYYY-MM').makeOptionMandatory())
    .addOption(
      new Option('--format <format>', "how to write it (default: by --out's ending, or pdf)").choices(INVOICE_FORMATS),
    )
    .option('--out <path>', 'the file to write, or with --all the folder (default: standard output)')
    .addHelpText('after', example('termledger invoice --account demo-ds1-tvp --period 2024-01 --out invoice.pdf'))
    .action(run);
}
