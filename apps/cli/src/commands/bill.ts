import type { Command } from 'commander';
import type { Entry } from '#contract';
import { inBatches, writeEntries, type EntryFormat } from '#files';
import { bill } from '#plans';
import { addReadingOptions, FILES_HELP, readEventFiles, type ReadingFlags } from '../event-files.js';
import { example, formatOption, throughOption } from '../options.js';
import { progressBar } from '../runtime/progress.js';
import { counted } from '../wording.js';

async function run(
  files: string[],
  { through, format, ...flags }: ReadingFlags & { through: string; format: EntryFormat },
): Promise<void> {
  const events = (await readEventFiles(files, flags)).map(({ event }) => event);
  // Entries that scroll by on the terminal are their own progress, and a bar would garble them.
  const progress = process.stdout.isTTY ? undefined : progressBar('Billing accounts');
  const accounts = new Set(events.map(({ accountId }) => accountId));
  const begun = new Set<string>();
  let rejections = 0;
  let unrated = 0;
  function* tallied(): Generator<Entry[]> {
    for (const batch of inBatches(bill(events, through))) {
      for (const { kind, accountId } of batch) {
        begun.add(accountId);
        if (kind === 'rejection') rejections++;
        else if (kind === 'unrated') unrated++;
      }
      progress?.update(begun.size - 1, accounts.size);
      yield batch;
    }
  }
  if (!(await writeEntries(tallied(), process.stdout, { format }).finally(() => progress?.stop()))) return;
  if (rejections > 0) console.error(`warning: ${counted(rejections, 'rejection')} of events that could not apply`);
  if (unrated > 0) console.error(`warning: ${counted(unrated, 'unrated charge')} for want of a rate`);
}

export function define(command: Command): void {
  command
    .description('bill files of events, with no database')
    .argument('<file...>', FILES_HELP)
    .addOption(throughOption())
    .addOption(formatOption('table'))
    .addHelpText('after', example('termledger bill examples/ds1-tvp.ndjson --through 2024-01-31 --format csv'))
    .action(run);
  addReadingOptions(command);
}
