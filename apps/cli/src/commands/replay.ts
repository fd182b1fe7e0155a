import { Option, type Command } from 'commander';
import { CompareReplays, ReplayAccount, type ReplayDifference, type TwoViews } from '#billing';
import { daysBetween } from '#calendar';
import type { Entry, PlanView } from '#contract';
import { ENTRY_FORMATS, printable, textTable, writeEntries, type EntryFormat } from '#files';
import { accountOption, changesLimitOption, dateOption, example } from '../options.js';
import { withBilling, type Buses } from '../runtime/billing.js';
import { progressBar } from '../runtime/progress.js';
import { arrivalLines } from '../text/arrivals.js';
import { changesAsText } from '../text/changes.js';

interface Flags extends TwoViews {
  account: string;
  format: EntryFormat | 'json';
  limit: number;
}

const PLAN_HEADINGS = ['plan', 'kind', 'status', 'term start', 'term end', 'commitment', 'circuits'];
const planCells = (plan: PlanView): string[] =>
  [plan.planId, plan.plan, plan.status, plan.termStart, plan.termEnd, plan.commitment ?? '', plan.circuits].map(String);

async function* withProgress(batches: AsyncIterable<Entry[]>, on: string): AsyncGenerator<Entry[]> {
  // The entries show the progress themselves when they go to the terminal.
  const bar = process.stdout.isTTY ? undefined : progressBar('Replaying days');
  let start: string | undefined;
  for await (const batch of batches) {
    start ??= batch[0]?.date ?? on;
    bar?.update(daysBetween(start, batch.at(-1)?.date ?? on), daysBetween(start, on));
    yield batch;
  }
  bar?.stop();
}

async function replay({ queries }: Buses, { account, on, knownAt, format }: Flags): Promise<void> {
  const running = await queries.execute(new ReplayAccount(account, { on, knownAt }));
  const batches = withProgress(running.batches, on);
  if (format === 'json') {
    while ((await batches.next()).done !== true);
    console.log(JSON.stringify(running.summary(), null, 2));
  } else if ((await writeEntries(batches, process.stdout, { format })) && format === 'table') {
    const { plans, knownAt: time } = running.summary();
    console.log(`\nPlans on ${on}, as known at ${time}:\n${textTable(PLAN_HEADINGS, plans.map(planCells)).trimEnd()}`);
  }
}

function differenceAsText({ plans, arrived, ...changes }: ReplayDifference): string {
  const rows = plans.flatMap(({ from, to }) => [
    ...(from ? [['from', ...planCells(from)]] : []),
    ...(to ? [['to', ...planCells(to)]] : []),
  ]);
  return [
    changesAsText(changes),
    ...(rows.length > 0 ? ['', textTable(['view', ...PLAN_HEADINGS], rows).trimEnd()] : []),
    ...(arrived.count > 0
      ? ['', 'Arrived in between', ...arrivalLines(arrived).map((line) => `  ${printable(line)}`)]
      : []),
  ].join('\n');
}

async function compare({ queries }: Buses, { account, format, limit, ...views }: Flags): Promise<void> {
  const difference = await queries.execute(new CompareReplays(account, views, limit));
  console.log(format === 'json' ? JSON.stringify(difference, null, 2) : differenceAsText(difference));
}

async function run(flags: Flags, command: Command): Promise<void> {
  const isComparison = (flags.fromOn ?? flags.fromKnownAt) !== undefined;
  if (isComparison && flags.format !== 'table' && flags.format !== 'json')
    command.error('error: a difference is written as table or json');
  await withBilling((buses) => (isComparison ? compare : replay)(buses, flags));
}

export function define(command: Command): void {
  command
    .description('recompute an account through a date, as it was known at a time')
    .addOption(accountOption().makeOptionMandatory())
    .addOption(dateOption('--on <date>', 'the last day to replay').makeOptionMandatory())
    .option('--known-at <time>', 'use only the events recorded by then, such as 2026-01-31T18:00:00Z (default: now)')
    .addOption(dateOption('--from-on <date>', 'show the difference from the view on this day'))
    .option('--from-known-at <time>', 'show the difference from the view known then')
    .addOption(changesLimitOption())
    .addOption(
      new Option('--format <format>', 'json gives the totals and plans')
        .choices([...ENTRY_FORMATS, 'json'])
        .default('table'),
    )
    .addHelpText('after', example('termledger replay --account demo-ds3-tvp --on 2024-12-31'))
    .action(run);
}
