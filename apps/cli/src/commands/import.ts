import type { Command } from 'commander';
import { RecordEvents, SettlePending } from '#billing';
import { FILES_HELP, readEventFiles } from '../event-files.js';
import { example } from '../options.js';
import { shellSender, withBilling } from '../runtime/billing.js';
import { counted } from '../wording.js';

async function run(files: string[]): Promise<void> {
  const events = await readEventFiles(files);
  await withBilling(async ({ commands }) => {
    const record = new RecordEvents(events, { sender: shellSender(), onConflict: 'refuse-all' });
    const { accepted, duplicates } = await commands.execute(record);
    console.log(`Recorded ${counted(accepted, 'event')}; skipped ${counted(duplicates, 'duplicate')}.`);
    // No worker may be running to post what late events call for.
    const { entries } = await commands.execute(new SettlePending());
    if (entries > 0) console.log(`Posted ${counted(entries, 'entry', 'entries')} for days already closed.`);
  });
}

export function define(command: Command): void {
  command
    .description('record files of events, all or none')
    .argument('<file...>', FILES_HELP)
    .addHelpText('after', example('termledger import examples/ds1-tvp.ndjson'))
    .action(run);
}
