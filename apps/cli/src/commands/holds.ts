import { Option, type Command } from 'commander';
import { DecideHolds, DoubtAccount, HOLD_STATUSES, ListHolds, SettleAndReport } from '#billing';
import type { Effect, HoldDecision, HoldPage, HoldsDecided, HoldStatus } from '#billing';
import { printable, textTable } from '#files';
import { warn } from '../option-guard.js';
import { accountOption, countOption, example, textOrJsonOption, type TextOrJson } from '../options.js';
import { shownAmount, writeReport } from '../reports.js';
import { shellSender, withBilling } from '../runtime/billing.js';
import { counted, postedAsText } from '../text.js';

interface ListFlags {
  readonly account?: string;
  readonly status: HoldStatus;
  readonly after?: string;
  readonly limit: number;
  readonly format: TextOrJson;
}

interface DecisionFlags {
  readonly note?: string;
  readonly dryRun?: boolean;
  readonly format: TextOrJson;
}

type ListedHold = HoldPage['holds'][number];

/** What an amount does not show. */
function caveatsOf({ accounts, rejections, unratedCharges, failed }: Effect): string[] {
  return [
    ...(accounts > 1 ? [`changes ${counted(accounts, 'account')}`] : []),
    ...(rejections.length > 0 ? [`brings ${counted(rejections.length, 'rejection')}`] : []),
    ...(unratedCharges > 0 ? [`leaves out ${counted(unratedCharges, 'charge')} with no rate`] : []),
    ...(failed.length > 0 ? [`leaves out ${counted(failed.length, 'account')} that would not settle`] : []),
  ];
}

function outcomeCells({ effect, voidedBy, decidedBy, decidedAt, note }: ListedHold): (string | null)[] {
  if (!effect) return [decidedBy, decidedAt, note];
  const remarks = [...(voidedBy === null ? [] : [`voided by ${voidedBy}`]), ...caveatsOf(effect)];
  return [shownAmount(effect.total), remarks.join('; ')];
}

function listAsText({ holds, next }: HoldPage, { status, limit }: ListFlags): string {
  if (holds.length === 0) return `No ${status} holds.\n`;
  const outcome = status === 'open' ? ['if released', 'remarks'] : [`${status} by`, 'at', 'note'];
  const table = textTable(
    ['hold', 'account', 'event', 'type', 'back to', 'sender', ...outcome],
    holds.map((hold) => [
      hold.id,
      hold.accountId,
      hold.eventId,
      hold.type,
      hold.reachesBackTo,
      hold.sender,
      ...outcomeCells(hold),
    ]),
    { alignRight: ['if released'] },
  );
  return holds.length < limit ? table : `${table}There may be more: add --after ${next}\n`;
}

async function list(flags: ListFlags): Promise<void> {
  const { account, format, ...filter } = flags;
  const page = await withBilling(async ({ queries }) => {
    (await queries.execute(new DoubtAccount(flags.account))).forEach(warn);
    return queries.execute(new ListHolds({ accountId: account, ...filter }));
  });
  await writeReport([format === 'json' ? `${JSON.stringify(page, null, 2)}\n` : listAsText(page, flags)]);
}

function decisionAsText(decision: HoldDecision, { decided, holds, effect }: HoldsDecided): string[] {
  const repeats = holds.length - decided;
  const earlier = repeats > 0 ? [`Skipped ${counted(repeats, 'hold')} already ${decision}.`] : [];
  if (!effect)
    return [`${decision === 'released' ? 'Released' : 'Discarded'} ${counted(decided, 'hold')}.`, ...earlier];
  return [
    `Releasing ${counted(decided, 'hold')} would change the bills by ${shownAmount(effect.total)}, ` +
      `of which ${shownAmount(effect.closedDays)} is for days already closed.`,
    ...caveatsOf(effect).map((caveat) => `This ${caveat}.`),
    ...effect.rejections.map(({ accountId, eventId, message }) => printable(`  ${accountId}, ${eventId}: ${message}`)),
    ...earlier,
    'Nothing was decided.',
  ];
}

async function decide(decision: HoldDecision, ids: string[], { format, ...request }: DecisionFlags): Promise<void> {
  await withBilling(async ({ commands }) => {
    const report = await commands.execute(new DecideHolds(decision, { ids, ...request }, { name: shellSender() }));
    if (format === 'table') console.log(decisionAsText(decision, report).join('\n'));
    // The command settles too, because no worker may be running to post what was released.
    const posted =
      decision === 'released' && !request.dryRun ? await commands.execute(new SettleAndReport()) : undefined;
    if (format === 'json') console.log(JSON.stringify({ ...report, posted }, null, 2));
    else if (posted) for (const line of postedAsText(posted)) console.log(line);
  });
}

function defineDecision(command: Command, decision: HoldDecision): void {
  command
    .argument('<hold...>', 'ids from "holds list"')
    .option('--note <text>', 'why; it is kept with the decision')
    .option('--dry-run', 'show what releasing them together would change, and decide nothing')
    .addOption(textOrJsonOption())
    .addHelpText('after', example(`termledger holds ${command.name()} 5d0c3f6a9be1c2477a10 --note 'Asked the sender'`))
    .action((ids: string[], flags: DecisionFlags) => decide(decision, ids, flags));
}

export function define(command: Command): void {
  const listing = example('termledger holds list --account acme');
  command.description('list, release and discard events that reach far into closed days').addHelpText('after', listing);
  command
    .command('list')
    .description('list held events, oldest first, each with its effect in money')
    .addOption(accountOption())
    .addOption(new Option('--status <status>', 'which holds').choices(HOLD_STATUSES).default('open'))
    .option('--after <hold>', 'start after this hold')
    .addOption(countOption('--limit <count>', 'the most holds to list').default(100))
    .addOption(textOrJsonOption())
    .addHelpText('after', listing)
    .action(list);
  defineDecision(command.command('release').description('let held events into the log, all or none'), 'released');
  defineDecision(command.command('discard').description('keep held events out of the log for good'), 'discarded');
}
