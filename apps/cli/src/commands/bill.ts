import type { Command } from 'commander';
import type { Entry, Finding } from '#contract';
import { inBatches, printable, type EntryFormat } from '#files';
import { billWithFindings, shownTo } from '#findings';
import { addReadingOptions, FILES_HELP, readEventFiles, type ReadingFlags } from '../event-files.js';
import { example, formatOption, throughOption } from '../options.js';
import { addOutOption, deliverEntries } from '../output.js';
import { progressBar } from '../runtime/progress.js';
import { counted } from '../text.js';

/** This command reads no settings, and needs the date only to tell what is a year ahead. So UTC is near enough. */
const today = (): string => new Date().toISOString().slice(0, 10);

function describe(finding: Finding): string {
  const { code, accountId, id, message } = shownTo(finding, true);
  return printable(`finding: ${code} in account ${accountId} (${id}): ${message}`);
}

async function run(
  files: string[],
  { through, format, out, ...flags }: ReadingFlags & { through: string; format: EntryFormat; out?: string },
): Promise<void> {
  const events = (await readEventFiles(files, flags, 'read')).map(({ event }) => event);
  // No bar is shown while entries go to the terminal: they show the progress themselves, and a bar would garble them.
  const progress = process.stdout.isTTY && out === undefined ? undefined : progressBar('Billing accounts');
  const accounts = new Set(events.map(({ accountId }) => accountId));
  let lastBegun: string | undefined;
  let begun = 0;
  let rejections = 0;
  let unrated = 0;
  const findings: Finding[] = [];
  const entries = billWithFindings(events, { through, today: today() }, (finding) => findings.push(finding));
  function* tallied(): Generator<Entry[]> {
    for (const batch of inBatches(entries)) {
      for (const { kind, accountId } of batch) {
        if (accountId !== lastBegun) begun++;
        lastBegun = accountId;
        if (kind === 'rejection') rejections++;
        else if (kind === 'unrated') unrated++;
      }
      progress?.update(begun - 1, accounts.size);
      yield batch;
    }
  }
  if (!(await deliverEntries(tallied(), { format, out }).finally(() => progress?.stop()))) return;
  for (const finding of findings) console.error(describe(finding));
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
  addOutOption(command);
  addReadingOptions(command);
}
