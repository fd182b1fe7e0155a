import type { Command } from 'commander';
import { RecordEvents, SettlePending } from '#billing';
import { addReadingOptions, FILES_HELP, readEventFiles, type ReadingFlags } from '../event-files.js';
import { example } from '../options.js';
import { shellSender, withBilling } from '../runtime/billing.js';
import { progressBar } from '../runtime/progress.js';
import { counted } from '../wording.js';

/** Events are stored in one transaction, so progress is by step: read, record, post. */
const STEPS = 3;

async function run(files: string[], flags: ReadingFlags): Promise<void> {
  const progress = progressBar('Importing');
  async function step<Result>(done: number, work: () => Promise<Result>): Promise<Result> {
    progress.update(done, STEPS);
    return work().finally(() => {
      progress.stop();
    });
  }
  const events = await step(0, () => readEventFiles(files, flags));
  await withBilling(async ({ commands }) => {
    const record = new RecordEvents(events, { sender: shellSender(), onConflict: 'refuse-all' });
    const { accepted, duplicates } = await step(1, () => commands.execute(record));
    console.log(`Recorded ${counted(accepted, 'event')}; skipped ${counted(duplicates, 'duplicate')}.`);
    // No worker may be running to post what late events call for.
    const { entries } = await step(2, () => commands.execute(new SettlePending()));
    if (entries > 0) console.log(`Posted ${counted(entries, 'entry', 'entries')} for days already closed.`);
  });
}

export function define(command: Command): void {
  command
    .description('record files of events, all or none')
    .argument('<file...>', FILES_HELP)
    .addHelpText('after', example('termledger import examples/ds1-tvp.ndjson'))
    .action(run);
  addReadingOptions(command);
}
