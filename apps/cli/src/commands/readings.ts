import type { Command } from 'commander';
import { readingOptionsSchema, textTable } from '#files';
import { groupThousands } from '#money';
import { readings, type ReadingsReport } from '#outlook';
import { addReadingOptions, FILES_HELP, readEventFiles, type ReadingFlags } from '../event-files.js';
import { warnOfUnused } from '../option-guard.js';
import { accountOption, example, textOrJsonOption, throughOption, type TextOrJson } from '../options.js';
import { counted } from '../text.js';

interface Flags extends ReadingFlags {
  through: string;
  account?: string;
  format: TextOrJson;
}

const FIGURES = ['chosen by', 'accounts moved', 'difference'];

function asText(report: ReadingsReport): string {
  const rows = report.readings.map(({ name, alternative, clause, chosenBy, accountsMoved, difference }) => [
    name,
    alternative,
    clause,
    `${chosenBy}`,
    `${accountsMoved}`,
    groupThousands(difference),
  ]);
  const caveats = report.readings
    .filter(({ unrated }) => unrated !== 0)
    .map(({ alternative, unrated }) => {
      const charges = counted(Math.abs(unrated), unrated > 0 ? 'more charge' : 'fewer charge');
      return `Under ${alternative}, ${charges} would lack a rate. Publish the rates to see its whole difference.`;
    });
  return [
    textTable(['default', 'alternative', 'clause', ...FIGURES], rows, { alignRight: FIGURES }),
    `Total through ${report.through} for ${counted(report.accounts, 'account')}: ${groupThousands(report.total)}.`,
    'A difference is how much more that total would be if the alternative had always held. Nothing was stored.',
    ...caveats,
  ].join('\n');
}

async function valueOnDatabase({ through, account }: Flags): Promise<ReadingsReport> {
  const [{ GetReadings }, { withBilling }] = await Promise.all([import('#billing'), import('../runtime/billing.js')]);
  return withBilling(({ queries }) => queries.execute(new GetReadings({ through, accountId: account })));
}

async function valueOnFiles(files: string[], flags: Flags): Promise<ReadingsReport> {
  const events = (await readEventFiles(files, flags, 'read')).map(({ event }) => event);
  return readings(events, flags.through, flags.account);
}

async function run(files: string[], flags: Flags, command: Command): Promise<void> {
  if (files.length === 0) warnOfUnused(command, Object.keys(readingOptionsSchema.shape), 'without files');
  const report = await (files.length === 0 ? valueOnDatabase(flags) : valueOnFiles(files, flags));
  console.log(flags.format === 'json' ? JSON.stringify(report, null, 2) : asText(report));
}

export function define(command: Command): void {
  command
    .description('show what each alternative reading of the tariffs is worth')
    .argument('[file...]', `${FILES_HELP} (default: the database)`)
    .addOption(throughOption())
    .addOption(accountOption())
    .addOption(textOrJsonOption())
    .addHelpText('after', example('termledger readings examples/ds3-tvp.ndjson --through 2026-12-31'))
    .action(run);
  addReadingOptions(command);
}
