import type { Command } from 'commander';
import { RebuildAccounts } from '#billing';
import { accountOption, example } from '../options.js';
import { withBilling } from '../runtime/billing.js';
import { counted } from '../wording.js';

async function run({ account }: { account?: string }): Promise<void> {
  const { accounts, entries, failed } = await withBilling(({ commands }) =>
    commands.execute(new RebuildAccounts(account)),
  );
  console.log(`Rebuilt ${counted(accounts, 'account')}: posted ${counted(entries, 'entry', 'entries')}.`);
  if (failed.length === 0) return;
  throw new Error(failed.map(({ accountId, error }) => `account ${accountId} was not rebuilt: ${error}`).join('\n'));
}

export function define(command: Command): void {
  command
    .description('fold from the first event: renew snapshots and projections, and correct the ledger if it differs')
    .addOption(accountOption())
    .addHelpText('after', example('termledger rebuild --account demo-ds1-tvp'))
    .action(run);
}
