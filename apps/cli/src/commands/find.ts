import type { Command } from 'commander';
import { DoubtAccount, SearchBooks, type SearchResults } from '#billing';
import { printable, textTable } from '#files';
import { warn } from '../option-guard.js';
import { accountOption, countOption, example, textOrJsonOption, type TextOrJson } from '../options.js';
import { withBilling } from '../runtime/billing.js';

interface Flags {
  account?: string;
  limit: number;
  format: TextOrJson;
}

function asText(text: string, { accounts, circuits, moreAccounts, moreCircuits }: SearchResults): string {
  if (accounts.length + circuits.length === 0) return `No account or circuit matches "${printable(text)}".`;
  const accountRows = accounts.map(({ accountId, name, ban }) => [accountId, name, ban]);
  const circuitRows = circuits.map(({ circuitId, accountId, name, since }) => [circuitId, accountId, name, since]);
  return [
    ...(accounts.length > 0 ? [textTable(['account', 'customer', 'BAN'], accountRows)] : []),
    ...(circuits.length > 0 ? [textTable(['circuit', 'account', 'customer', 'since'], circuitRows)] : []),
    ...(moreAccounts || moreCircuits ? ['More match: give more of the text, or raise --limit.'] : []),
  ]
    .join('\n')
    .trimEnd();
}

async function run(text: string, { account, limit, format }: Flags): Promise<void> {
  const found = await withBilling(async ({ queries }) => {
    (await queries.execute(new DoubtAccount(account))).forEach(warn);
    return queries.execute(new SearchBooks({ q: text, accountId: account, limit }));
  });
  console.log(format === 'json' ? JSON.stringify(found, null, 2) : asText(text, found));
}

export function define(command: Command): void {
  command
    .description('find accounts by name, id or BAN, and circuits by part of their id')
    .argument('<text>', 'what to look for')
    .addOption(accountOption())
    .addOption(countOption('--limit <count>', 'the most accounts, and the most circuits, to list').default(50))
    .addOption(textOrJsonOption())
    .addHelpText('after', example('termledger find ds3'))
    .action(run);
}
