import { Option, type Command } from 'commander';
import type { BillingEvent } from '#contract';
import { quote, type Quote } from '#outlook';
import { addReadingOptions, FILES_HELP, readEventFiles, type ReadingFlags } from '../event-files.js';
import { changesLimitOption, example, throughOption } from '../options.js';
import { changesAsText } from '../text/changes.js';

interface Flags extends ReadingFlags {
  against?: string[];
  through?: string;
  limit: number;
  format: 'table' | 'json';
}

async function quoteOnDatabase(
  events: BillingEvent[],
  options: { through?: string; entriesPerKind: number },
): Promise<Quote> {
  const [{ GetQuote }, { withBilling }] = await Promise.all([import('#billing'), import('../runtime/billing.js')]);
  return withBilling(({ queries }) => queries.execute(new GetQuote(events, options)));
}

async function run(files: string[], flags: Flags): Promise<void> {
  const eventsIn = async (paths: string[]): Promise<BillingEvent[]> =>
    (await readEventFiles(paths, flags)).map(({ event }) => event);
  const options = { through: flags.through, entriesPerKind: flags.limit };
  const hypothetical = await eventsIn(files);
  const result = flags.against
    ? quote(await eventsIn(flags.against), hypothetical, options)
    : await quoteOnDatabase(hypothetical, options);
  console.log(
    flags.format === 'json' ? JSON.stringify(result, null, 2) : `${changesAsText(result)} Nothing was stored.`,
  );
}

export function define(command: Command): void {
  command
    .description('show what some events would change, storing nothing')
    .argument('<file...>', `hypothetical ${FILES_HELP}`)
    .option('--against <file...>', 'the known events, in place of the database')
    .addOption(throughOption().makeOptionMandatory(false))
    .addOption(changesLimitOption())
    .addOption(new Option('--format <format>', 'how to write it').choices(['table', 'json']).default('table'))
    .addHelpText('after', example('termledger quote examples/what-if/cancel.ndjson --against examples/ds3-tvp.ndjson'))
    .action(run);
  addReadingOptions(command);
}
