import { InvalidArgumentError, Option, type Command } from 'commander';
import type { BillingEvent } from '#contract';
import { textTable } from '#files';
import { groupThousands } from '#money';
import { quote, type Quote } from '#outlook';
import { addReadingOptions, FILES_HELP, readEventFiles, type ReadingFlags } from '../event-files.js';
import { example, throughOption } from '../options.js';
import { counted } from '../wording.js';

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

function asText({ through, total, kinds, entries }: Quote): string {
  if (kinds.length === 0) return `Nothing would change through ${through}.`;
  const changes = entries.map(({ change, accountId, date, kind, planId, circuitId, amount, working }) =>
    [change, accountId, date, kind, planId, circuitId, amount && groupThousands(amount), working].map(
      (cell) => cell ?? '',
    ),
  );
  const totals = kinds.map(({ kind, added, removed, amount }) => [
    kind,
    `${added}`,
    `${removed}`,
    groupThousands(amount),
  ]);
  const unlisted = kinds.reduce((sum, { added, removed }) => sum + added + removed, -entries.length);
  return [
    textTable(['change', 'account', 'date', 'kind', 'plan', 'circuit', 'amount', 'working'], changes, {
      alignRight: ['amount'],
    }),
    ...(unlisted > 0 ? [`${counted(unlisted, 'more change')} not listed; raise --limit to see them.\n`] : []),
    textTable(['kind', 'added', 'removed', 'amount'], totals, { alignRight: ['added', 'removed', 'amount'] }),
    `Net change through ${through}: ${groupThousands(total)}. Nothing was stored.`,
  ].join('\n');
}

async function run(files: string[], flags: Flags): Promise<void> {
  const eventsIn = async (paths: string[]): Promise<BillingEvent[]> =>
    (await readEventFiles(paths, flags)).map(({ event }) => event);
  const options = { through: flags.through, entriesPerKind: flags.limit };
  const hypothetical = await eventsIn(files);
  const result = flags.against
    ? quote(await eventsIn(flags.against), hypothetical, options)
    : await quoteOnDatabase(hypothetical, options);
  console.log(flags.format === 'json' ? JSON.stringify(result, null, 2) : asText(result));
}

function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export function define(command: Command): void {
  command
    .description('show what some events would change, storing nothing')
    .argument('<file...>', `hypothetical ${FILES_HELP}`)
    .option('--against <file...>', 'the known events, in place of the database')
    .addOption(throughOption().makeOptionMandatory(false))
    .option('--limit <count>', 'the changes to list of each kind', wholeNumber, 50)
    .addOption(new Option('--format <format>', 'how to write it').choices(['table', 'json']).default('table'))
    .addHelpText('after', example('termledger quote examples/what-if/cancel.ndjson --against examples/ds3-tvp.ndjson'))
    .action(run);
  addReadingOptions(command);
}
