import { Option, type Command } from 'commander';
import { ClearIncident, ListIncidents } from '#billing';
import { example } from '../options.js';
import { shellSender, withBilling } from '../runtime/billing.js';
import { describeIncidents } from '../text.js';

async function list({ format }: { format: 'table' | 'json' }): Promise<void> {
  const incidents = await withBilling(({ queries }) => queries.execute(new ListIncidents()));
  if (format === 'json') console.log(JSON.stringify({ incidents }, null, 2));
  else console.log(describeIncidents(incidents).trimEnd() || 'No incident is open.');
}

async function clear(id: string): Promise<void> {
  const { kind } = await withBilling(({ commands }) => commands.execute(new ClearIncident(id, shellSender())));
  console.log(`Cleared incident ${id}.${kind === 'ledger-topic-ahead' ? ' Publishing goes on.' : ''}`);
}

export function define(command: Command): void {
  command
    .description('list trouble with a Kafka topic, or clear it once it is dealt with')
    .addHelpText('after', example('termledger incidents list'));
  command
    .command('list')
    .description('list those that are open, each with what to do')
    .addOption(new Option('--format <format>', 'how to write them').choices(['table', 'json']).default('table'))
    .addHelpText('after', example('termledger incidents list --format json'))
    .action(list);
  command
    .command('clear')
    .description('take one off the work list, and let publishing go on if it waits')
    .argument('<number>', 'as listed')
    .addHelpText('after', example('termledger incidents clear 3'))
    .action(clear);
}
