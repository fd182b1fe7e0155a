import { Option, type Command } from 'commander';
import type { BillingEvent } from '#contract';
import { quote, type Quote } from '#outlook';
import { reviseTables, type Arrival } from '#rates';
import {
  addReadingOptions,
  FILES_HELP,
  printWarnings,
  readEventFiles,
  readFurtherEvents,
  type ReadingFlags,
} from '../event-files.js';
import { changesLimitOption, example, throughOption } from '../options.js';
import { changesAsText } from '../text.js';

interface Flags extends ReadingFlags {
  against?: string[];
  through?: string;
  limit: number;
  format: 'table' | 'json';
}

interface Options {
  through?: string;
  entriesPerKind: number;
}

const eventsOf = (arrivals: readonly Arrival[]): BillingEvent[] => arrivals.map(({ event }) => event);

async function quoteOnDatabase(hypothetical: readonly Arrival[], options: Options): Promise<Quote> {
  const [{ GetQuote, ReviseTables }, { withBilling }] = await Promise.all([
    import('#billing'),
    import('../runtime/billing.js'),
  ]);
  return withBilling(async ({ queries }) => {
    const { events, warnings } = await queries.execute(new ReviseTables(hypothetical));
    printWarnings(warnings);
    return queries.execute(new GetQuote(eventsOf(events), options));
  });
}

function quoteOnFiles(known: readonly BillingEvent[], hypothetical: readonly Arrival[], options: Options): Quote {
  const { events, warnings } = reviseTables(hypothetical, known);
  printWarnings(warnings);
  return quote(known, eventsOf(events), options);
}

async function run(files: string[], flags: Flags): Promise<void> {
  const options = { through: flags.through, entriesPerKind: flags.limit };
  const hypothetical = await readFurtherEvents(files, flags, 'read');
  const result = flags.against
    ? quoteOnFiles(eventsOf(await readEventFiles(flags.against, flags, 'read')), hypothetical, options)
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
