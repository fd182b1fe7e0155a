import type { Command } from 'commander';
import { CloseBooks } from '#billing';
import { groupThousands } from '#money';
import { accountOption, example, throughOption } from '../options.js';
import { shellSender, withBilling } from '../runtime/billing.js';
import { counted } from '../wording.js';

function run({ through, account }: { through: string; account?: string }): Promise<void> {
  return withBilling(async ({ commands }) => {
    const close = new CloseBooks({ through, accountId: account, sender: shellSender() });
    const { entries, total, rejections, unratedCircuits, failed } = await commands.execute(close);
    console.log(
      `Closed through ${through}: posted ${counted(entries, 'entry', 'entries')}, total ${groupThousands(total)}.`,
    );
    console.log(`Standing: ${counted(rejections, 'rejection')}, ${counted(unratedCircuits, 'unrated circuit')}.`);
    if (failed.length === 0) return;
    throw new Error(failed.map(({ accountId, error }) => `account ${accountId} did not settle: ${error}`).join('\n'));
  });
}

export function define(command: Command): void {
  command
    .description('post all that is due through a date')
    .addOption(throughOption())
    .addOption(accountOption())
    .addHelpText('after', example('termledger close --through 2025-12-31 --account demo-ds1-tvp'))
    .action(run);
}
