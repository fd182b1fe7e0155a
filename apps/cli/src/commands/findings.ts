import { Option, type Command } from 'commander';
import { ClearFinding, ListFindings } from '#billing';
import { FINDING_CODES, type FindingCode } from '#contract';
import { printable } from '#files';
import { accountOption, countOption, example, textOrJsonOption, type TextOrJson } from '../options.js';
import { shellSender, withBilling } from '../runtime/billing.js';
import { describeFindings } from '../text.js';

interface ListFlags {
  readonly account?: string;
  readonly code?: FindingCode;
  readonly limit?: number;
  readonly format: TextOrJson;
}

async function list({ account, code, limit, format }: ListFlags): Promise<void> {
  const query = new ListFindings({ accountId: account, code, limit });
  const findings = await withBilling(({ queries }) => queries.execute(query));
  if (format === 'json') console.log(JSON.stringify(findings, null, 2));
  else console.log(describeFindings(findings).trimEnd() || 'No finding is open.');
}

async function clear(findingId: string, { note, format }: { note: string; format: TextOrJson }): Promise<void> {
  const command = new ClearFinding({ findingId, note, sender: shellSender() });
  const { finding, eventId } = await withBilling(({ commands }) => commands.execute(command));
  const { code, accountId } = finding;
  if (format === 'json') console.log(JSON.stringify({ findingId, code, accountId, eventId }, null, 2));
  else console.log(`Cleared ${findingId} (${code}, account ${printable(accountId)}). To undo it, void ${eventId}.`);
}

export function define(command: Command): void {
  command
    .description('list the doubts about valid events, or clear one once it is dealt with')
    .addHelpText('after', example('termledger findings list'));
  command
    .command('list')
    .description('list those that are open, each with what to send to mend it')
    .addOption(accountOption())
    .addOption(new Option('--code <code>', 'only those with this code').choices(FINDING_CODES))
    .addOption(countOption('--limit <count>', 'the most to list (default: 100)'))
    .addOption(textOrJsonOption())
    .addHelpText('after', example('termledger findings list --code will-be-rejected'))
    .action(list);
  command
    .command('clear')
    .description('record that a person has dealt with one')
    .argument('<id>', 'as listed')
    .requiredOption('--note <text>', 'why it needs no mending')
    .addOption(textOrJsonOption())
    .addHelpText('after', example('termledger findings clear f-3b9d1c07a2e45f68 --note "Confirmed with the customer"'))
    .action(clear);
}
