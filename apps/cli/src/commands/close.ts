import { writeFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { CloseBooks } from '#billing';
import { groupThousands } from '#money';
import { accountOption, example, throughOption } from '../options.js';
import { shellSender, withBilling } from '../runtime/billing.js';
import { progressBar } from '../runtime/progress.js';
import { counted } from '../wording.js';

function run({
  through,
  account,
  digest: file,
}: {
  digest?: string;
  through: string;
  account?: string;
}): Promise<void> {
  return withBilling(async ({ commands }) => {
    const progress = progressBar('Closing accounts');
    const close = new CloseBooks(
      { through, accountId: account, sender: shellSender() },
      progress.update.bind(progress),
    );
    const { entries, total, rejections, unratedCircuits, failed, digest } = await commands
      .execute(close)
      .finally(() => {
        progress.stop();
      });
    console.log(
      `Closed through ${through}: posted ${counted(entries, 'entry', 'entries')}, total ${groupThousands(total)}.`,
    );
    console.log(`Standing: ${counted(rejections, 'rejection')}, ${counted(unratedCircuits, 'unrated circuit')}.`);
    console.log(`Digest: ${digest.hash}`);
    if (file !== undefined) await writeFile(file, `${JSON.stringify(digest)}\n`);
    if (failed.length === 0) return;
    throw new Error(failed.map(({ accountId, error }) => `account ${accountId} did not settle: ${error}`).join('\n'));
  });
}

export function define(command: Command): void {
  command
    .description('post all that is due through a date')
    .addOption(throughOption())
    .addOption(accountOption())
    .option('--digest <file>', 'write the digest, to keep outside the database')
    .addHelpText('after', example('termledger close --through 2025-12-31 --account demo-ds1-tvp'))
    .action(run);
}
