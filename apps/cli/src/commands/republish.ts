import { Option, type Command } from 'commander';
import { RepublishEntries } from '#billing';
import { ledgerTopicOf } from '../../../worker/src/index.js';
import { accountOption, example } from '../options.js';
import { withBilling } from '../runtime/billing.js';
import { withKafka } from '../runtime/kafka.js';
import { counted } from '../text.js';

async function run({ account, format }: { account?: string; format: 'table' | 'json' }): Promise<void> {
  await withKafka('to publish', async (kafka, logger) => {
    const topic = ledgerTopicOf(kafka, logger);
    await kafka.ensureTopics([topic.name]);
    const entries = await withBilling(({ commands }) => commands.execute(new RepublishEntries(topic, account)));
    const sentence = `Sent ${counted(entries, 'entry', 'entries')} to ${topic.name} again.`;
    console.log(format === 'json' ? JSON.stringify({ topic: topic.name, entries }, null, 2) : sentence);
  });
}

export function define(command: Command): void {
  command
    .description('send stored entries to the ledger topic again')
    .addOption(accountOption())
    .addOption(new Option('--format <format>', 'how to write the result').choices(['table', 'json']).default('table'))
    .addHelpText('after', example('termledger republish --account acme'))
    .action(run);
}
