import type { Command } from 'commander';
import { PreviewEvents, RecordEvents, SettleAndReport, type Preview } from '#billing';
import { printable, textTable } from '#files';
import { addReadingOptions, FILES_HELP, printWarnings, readFurtherEvents, type ReadingFlags } from '../event-files.js';
import { dateOption, example, textOrJsonOption, type TextOrJson } from '../options.js';
import { shownAmount } from '../reports.js';
import { shellSender, withBilling } from '../runtime/billing.js';
import { progressBar } from '../runtime/progress.js';
import { counted, describeFindings, postedAsText, unknownNetChange } from '../text.js';

interface Flags extends ReadingFlags {
  dryRun?: boolean;
  through?: string;
  format: TextOrJson;
}

/** The events are stored in one transaction, so the progress counts steps instead: read, record and post. */
const STEPS = 3;

function previewAsText(preview: Preview): string {
  const {
    accepted,
    duplicates,
    held = 0,
    rejections,
    findings,
    through,
    total = '0.00',
    closedDays = '0.00',
    byAccount = [],
    unratedCharges = 0,
    failed = [],
  } = preview;
  const rejected = rejections.map(({ accountId, date, eventId, message }) => [accountId, date, eventId, message]);
  const sums = byAccount.map((account) => [account.accountId, shownAmount(account.total)]);
  return [
    `Would record ${counted(accepted, 'event')}, and skip ${counted(duplicates, 'duplicate')}.\n`,
    ...(held > 0 ? [`Would hold ${counted(held, 'event')} for a person. What follows is as if released.\n`] : []),
    ...(rejected.length > 0
      ? [`Would be rejected\n${textTable(['account', 'date', 'event', 'reason'], rejected)}`]
      : []),
    ...(findings.length > 0 ? [describeFindings({ count: findings.length, items: findings })] : []),
    ...(sums.length > 0
      ? [textTable(['account', unratedCharges > 0 ? 'rated change' : 'change'], sums, { alignRight: [1] })]
      : []),
    ...failed.map(({ accountId, error }) => printable(`Account ${accountId} is left out: ${error}`)),
    ...(unratedCharges > 0
      ? [`${unknownNetChange(unratedCharges)} Nothing was stored.`]
      : [
          `Net change through ${String(through)} or the closing date, whichever is later: ${shownAmount(total)}.`,
          `Of that, ${shownAmount(closedDays)} is for days already closed. Nothing was stored.`,
        ]),
  ].join('\n');
}

async function run(
  files: string[],
  { dryRun = false, through, format, ...flags }: Flags,
  command: Command,
): Promise<void> {
  if (through !== undefined && !dryRun) command.error('error: --through needs --dry-run');
  const progress = progressBar('Importing');
  async function step<Result>(done: number, work: () => Promise<Result>): Promise<Result> {
    progress.update(done, STEPS);
    return work().finally(() => progress.stop());
  }
  const events = await step(0, () => readFurtherEvents(files, flags));
  const sender = shellSender();
  await withBilling(async ({ commands, queries }) => {
    if (dryRun) {
      const preview = await step(1, () => queries.execute(new PreviewEvents(events, { sender }, through)));
      printWarnings(preview.warnings);
      console.log(format === 'json' ? JSON.stringify(preview, null, 2) : previewAsText(preview));
      return;
    }
    const { conflicts: _none, ...counts } = await step(1, () =>
      commands.execute(new RecordEvents(events, { sender, onConflict: 'refuse-all' })),
    );
    printWarnings(counts.warnings);
    if (format === 'table')
      console.log(`Recorded ${counted(counts.accepted, 'event')}; skipped ${counted(counts.duplicates, 'duplicate')}.`);
    if (format === 'table' && counts.held)
      console.log(
        `Held ${counted(counts.held, 'event')} for reaching far into closed days; see "termledger holds list".`,
      );
    // The command settles too, because no worker may be running to post what late events call for.
    const posted = await step(2, () => commands.execute(new SettleAndReport()));
    for (const line of format === 'json' ? [JSON.stringify({ ...counts, posted }, null, 2)] : postedAsText(posted))
      console.log(line);
  });
}

export function define(command: Command): void {
  command
    .description('record files of events, all or none')
    .argument('<file...>', FILES_HELP)
    .option('--dry-run', 'show the rejections, findings and money that they would bring, and store nothing')
    .addOption(
      dateOption('--through <date>', 'how far a dry run looks (default: the end of the last month that they touch)'),
    )
    .addOption(textOrJsonOption())
    .addHelpText('after', example('termledger import examples/ds1-tvp.ndjson --dry-run'))
    .action(run);
  addReadingOptions(command);
}
