import { Option, type Command } from 'commander';
import { describeRules } from '#audit';
import { CompareReplays, ReplayAccount, type Replay, type ReplayDifference, type TwoViews } from '#billing';
import { daysBetween } from '#calendar';
import type { Entry, PlanView, StoredEntry } from '#contract';
import { ENTRY_FORMATS, printable, textTable, type EntryFormat } from '#files';
import { negate, sumAmounts, type Amount } from '#money';
import { warnOfUnused } from '../option-guard.js';
import { accountOption, changesLimitOption, dateOption, example } from '../options.js';
import { addOutOption, deliver, deliverEntries } from '../output.js';
import { shownAmount } from '../reports.js';
import { ledgerPages, withBilling, type Buses } from '../runtime/billing.js';
import { progressBar } from '../runtime/progress.js';
import { arrivalLines, changesAsText } from '../text.js';

interface Flags extends TwoViews {
  account: string;
  format: EntryFormat | 'json';
  limit: number;
  billed?: boolean;
  out?: string;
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

/** The months in which the ledger of that time and today's rules disagree, and the totals of both. */
function billedBesideRecomputed({ billed, rules, totals, total, knownAt }: Replay): string {
  const sumIn = (list: Replay['totals'], month: string): Amount =>
    sumAmounts(list.filter((row) => row.month === month).map(({ amount }) => amount));
  const row = (label: string, was: Amount, is: Amount): string[] => [
    label,
    ...[was, is, sumAmounts([is, negate(was)])].map(shownAmount),
  ];
  const months = [...new Set([...billed.totals, ...totals].map(({ month }) => month))].sort();
  const differing = months
    .map((month) => row(month, sumIn(billed.totals, month), sumIn(totals, month)))
    .filter(([, was, is]) => was !== is);
  const figures = ['really billed', "today's rules", 'difference'];
  const then = billed.rules
    ? `was closed through ${String(billed.closedThrough)}, under ${describeRules(billed.rules)}`
    : 'was empty';
  return [
    `The entries above are recomputed under today's rules, ${describeRules(rules)}.`,
    `At ${knownAt} the ledger ${then}; --billed lists its entries.`,
    textTable(['month', ...figures], [...differing, row('all', billed.total, total)], {
      alignRight: figures,
    }).trimEnd(),
  ].join('\n');
}

/** Lists the stored entries as they were at that time, with their reversals. */
async function listBilled({ queries }: Buses, { account, on, knownAt, format, out }: Flags): Promise<void> {
  const { knownAt: time } = (await queries.execute(new ReplayAccount(account, { on, knownAt }))).summary();
  async function* billed(): AsyncGenerator<StoredEntry[]> {
    for await (const page of ledgerPages(queries, account))
      yield page.filter(({ date, recordedAt }) => date <= on && recordedAt <= time);
  }
  await deliverEntries(billed(), { out, format: format === 'json' ? 'ndjson' : format, stored: true });
}

async function replay({ queries }: Buses, { account, on, knownAt, format, out }: Flags): Promise<void> {
  const running = await queries.execute(new ReplayAccount(account, { on, knownAt }));
  const batches = withProgress(running.batches, on);
  if (format === 'json') {
    while ((await batches.next()).done !== true);
    await deliver([`${JSON.stringify(running.summary(), null, 2)}\n`], out);
  } else if ((await deliverEntries(batches, { format, out })) && format === 'table') {
    const summary = running.summary();
    const { plans, knownAt: time } = summary;
    console.log(`\n${billedBesideRecomputed(summary)}`);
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

async function compare({ queries }: Buses, { account, format, limit, out, ...views }: Flags): Promise<void> {
  const difference = await queries.execute(new CompareReplays(account, views, limit));
  await deliver([format === 'json' ? JSON.stringify(difference, null, 2) : differenceAsText(difference), '\n'], out);
}

async function run(flags: Flags, command: Command): Promise<void> {
  const isComparison = (flags.fromOn ?? flags.fromKnownAt) !== undefined;
  if (isComparison && flags.format !== 'table' && flags.format !== 'json')
    command.error('error: a difference is written as table or json');
  if (!isComparison) warnOfUnused(command, ['limit'], 'without --from-on or --from-known-at');
  await withBilling((buses) => (isComparison ? compare : flags.billed === true ? listBilled : replay)(buses, flags));
}

export function define(command: Command): void {
  command
    .description('recompute an account through a date, as it was known at a time')
    .addOption(accountOption('the account to recompute').makeOptionMandatory())
    .addOption(dateOption('--on <date>', 'the last day to replay').makeOptionMandatory())
    .option('--known-at <time>', 'use only the events recorded by then, such as 2026-01-31T18:00:00Z (default: now)')
    .addOption(dateOption('--from-on <date>', 'show the difference from the view on this day'))
    .option('--from-known-at <time>', 'show the difference from the view known then')
    .addOption(new Option('--billed', 'list what the ledger really held then').conflicts(['fromOn', 'fromKnownAt']))
    .addOption(changesLimitOption())
    .addOption(
      new Option('--format <format>', 'json gives the totals and plans')
        .choices([...ENTRY_FORMATS, 'json'])
        .default('table'),
    )
    .addHelpText('after', example('termledger replay --account demo-ds3-tvp --on 2024-12-31'))
    .action(run);
  addOutOption(command);
}
