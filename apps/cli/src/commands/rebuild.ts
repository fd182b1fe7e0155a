import type { Command } from 'commander';
import { PreviewRebuild, RebuildAccounts, type Rebuild } from '#billing';
import { textTable } from '#files';
import { negate } from '#money';
import { accountOption, countOption, example, textOrJsonOption, type TextOrJson } from '../options.js';
import { shownAmount } from '../reports.js';
import { withBilling } from '../runtime/billing.js';
import { counted } from '../text.js';

interface Flags {
  account?: string;
  dryRun?: boolean;
  entries?: boolean;
  limit: number;
  format: TextOrJson;
}

function changeRows({
  accountId,
  period,
  reversed,
  added,
}: NonNullable<Rebuild['changes']>[number]): (string | null)[][] {
  const row = (entry: NonNullable<typeof added>, action: string, amount: string | null): (string | null)[] => [
    accountId,
    action,
    period,
    entry.date,
    entry.kind,
    entry.circuitId ?? entry.planId,
    shownAmount(amount),
    entry.working,
  ];
  return [
    ...(reversed ? [row(reversed, `reverses ${reversed.id}`, reversed.amount && negate(reversed.amount))] : []),
    ...(added ? [row(added, reversed ? `replaces ${reversed.id}` : 'new', added.amount)] : []),
  ];
}

function previewAsText({ accounts, entries, total, byAccount, folded, changes }: Rebuild): string {
  if (entries === 0) return `A rebuild of ${counted(folded, 'account')} would post nothing.`;
  const rows = changes?.flatMap(changeRows);
  const right = { alignRight: ['entries', 'amount'] };
  const sums = byAccount.map((account) => [account.accountId, String(account.entries), shownAmount(account.total)]);
  return [
    ...(rows
      ? [textTable(['account', 'entry', 'period', 'date', 'kind', 'about', 'amount', 'working'], rows, right)]
      : []),
    ...(rows && rows.length < entries
      ? [`${counted(entries - rows.length, 'entry is', 'entries are')} not listed; raise --limit.\n`]
      : []),
    textTable(['account', 'entries', 'amount'], sums, right),
    `A rebuild would post ${counted(entries, 'entry', 'entries')} to ${counted(accounts, 'account')}, ` +
      `total ${shownAmount(total)}. Nothing was written.`,
  ].join('\n');
}

function resultAsText({ folded, entries, total }: Rebuild): string {
  const money = entries === 0 ? '' : `\nTotal: ${shownAmount(total)}.`;
  return `Rebuilt ${counted(folded, 'account')}: posted ${counted(entries, 'entry', 'entries')}.${money}`;
}

async function run(
  { account, dryRun = false, entries = false, limit, format }: Flags,
  command: Command,
): Promise<void> {
  const isListing = entries || command.getOptionValueSource('limit') === 'cli';
  if (isListing && !dryRun) command.error('error: --entries and --limit need --dry-run');
  const result = await withBilling(({ commands, queries }) =>
    dryRun
      ? queries.execute(new PreviewRebuild(account, isListing ? limit : undefined))
      : commands.execute(new RebuildAccounts(account)),
  );
  console.log(format === 'json' ? JSON.stringify(result, null, 2) : (dryRun ? previewAsText : resultAsText)(result));
  if (result.failed.length === 0) return;
  const verb = dryRun ? 'would not be' : 'was not';
  throw new Error(
    result.failed.map(({ accountId, error }) => `account ${accountId} ${verb} rebuilt: ${error}`).join('\n'),
  );
}

export function define(command: Command): void {
  command
    .description(
      "fold from the first event: post what today's rules change, and mend heads, snapshots and stored plans",
    )
    .addOption(accountOption())
    .option('--dry-run', 'report what would be posted, and write nothing')
    .option('--entries', 'in a dry run, list each entry with the one that it replaces')
    .addOption(countOption('--limit <count>', 'the most changes that --entries lists').default(10_000))
    .addOption(textOrJsonOption())
    .addHelpText('after', example('termledger rebuild --dry-run --entries --account demo-ds1-tvp'))
    .action(run);
}
