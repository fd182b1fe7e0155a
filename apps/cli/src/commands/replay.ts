import { once } from 'node:events';
import type { Command } from 'commander';
import { CompareReplays, ReplayAccount } from '#billing';
import { accountOption, dateOption, example } from '../options.js';
import { withBilling } from '../runtime/billing.js';

interface Options {
  account: string;
  on: string;
  knownAt?: string;
  fromOn?: string;
  fromKnownAt?: string;
}

async function writeLines(values: readonly object[]): Promise<void> {
  if (!process.stdout.write(values.map((value) => `${JSON.stringify(value)}\n`).join('')))
    await once(process.stdout, 'drain');
}

function run({ account, ...views }: Options): Promise<void> {
  return withBilling(async ({ queries }) => {
    if ((views.fromOn ?? views.fromKnownAt) === undefined)
      await writeLines([await queries.execute(new ReplayAccount(account, views, writeLines))]);
    else console.log(JSON.stringify(await queries.execute(new CompareReplays(account, views)), null, 2));
  });
}

export function define(command: Command): void {
  command
    .description('recompute an account through a date, as it was known at a time')
    .addOption(accountOption().makeOptionMandatory())
    .addOption(dateOption('--on <date>', 'the last day to replay').makeOptionMandatory())
    .option('--known-at <time>', 'use only the events recorded by then (default: now)')
    .addOption(dateOption('--from-on <date>', 'show the difference from the view on this day'))
    .option('--from-known-at <time>', 'show the difference from the view known then')
    .addHelpText('after', example('termledger replay --account demo-ds3-tvp --on 2015-12-31'))
    .action(run);
}
