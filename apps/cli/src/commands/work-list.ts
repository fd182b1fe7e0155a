import { Option, type Command } from 'commander';
import { describeRules } from '#audit';
import { GetWorkList, type WorkList } from '#billing';
import { textTable } from '#files';
import { accountOption, dateOption, example } from '../options.js';
import { shownAmount } from '../reports.js';
import { withBilling } from '../runtime/billing.js';
import { counted, describeFindings, describeIncidents } from '../text.js';

interface Options {
  readonly account?: string;
  readonly on?: string;
  readonly days?: string;
  readonly limit?: string;
  readonly format: 'table' | 'json';
}

type Columns<Item> = Record<string, (item: Item) => string | number>;

function section<Item>(
  title: string,
  { count, items }: { count: number; items: Item[] },
  columns: Columns<Item>,
): string {
  if (count === 0) return '';
  const rows = items.map((item) => Object.values(columns).map((cell) => String(cell(item))));
  const table = textTable(Object.keys(columns), rows, { alignRight: ['days left', 'circuits', 'entries', 'amount'] });
  const rest =
    count > items.length ? `and ${counted(count - items.length, 'other')}: raise --limit, or name an --account\n` : '';
  return `${title}\n${table}${rest}`;
}

function asText({
  on,
  days,
  incidents,
  failures,
  restatements,
  holds,
  deadlines,
  findings,
  rejections,
  unrated,
}: WorkList): string {
  const span = `within ${counted(days, 'day')} of ${on}`;
  const sections = [
    describeIncidents(incidents.items),
    section(`${counted(failures.count, 'account')} failed to settle`, failures, {
      account: (item) => item.accountId,
      cause: (item) => item.message,
    }),
    section(
      `${counted(restatements.count, 'restatement')} to look at with "termledger rebuild --dry-run"`,
      restatements,
      {
        account: (item) => item.accountId,
        'billed under': (item) => describeRules(item.billedUnder),
        entries: (item) => item.entries,
        amount: (item) => shownAmount(item.total),
      },
    ),
    section(`${counted(holds.count, 'held event')} to look at with "termledger holds list"`, holds, {
      hold: (item) => item.id,
      account: (item) => item.accountId,
      event: (item) => item.eventId,
      'back to': (item) => item.reachesBackTo,
    }),
    section(`${counted(deadlines.count, 'deadline')} ${span}`, deadlines, {
      account: (item) => item.accountId,
      plan: (item) => item.planId,
      'end of': (item) => (item.kind === 'expiry' ? 'term' : item.kind),
      'last day': (item) => item.endsOn,
      'days left': (item) => item.daysLeft,
    }),
    describeFindings(findings),
    section(counted(rejections.count, 'rejected event'), rejections, {
      account: (item) => item.accountId,
      date: (item) => item.date,
      event: (item) => item.eventId,
      code: (item) => item.code,
      reason: (item) => item.message,
    }),
    section(`${counted(unrated.count, 'rate row')} to publish`, unrated, {
      account: (item) => item.accountId,
      circuits: (item) => item.circuits,
      from: (item) => item.publishFrom,
      'row (fill in each null)': (item) => JSON.stringify(item.row),
    }),
  ];
  return sections.filter(Boolean).join('\n').trimEnd() || `Nothing needs attention, and no deadline falls ${span}.`;
}

async function run({ account, on, days, limit, format }: Options): Promise<void> {
  const query = new GetWorkList({ accountId: account, on, days, limit });
  const list = await withBilling(({ queries }) => queries.execute(query));
  console.log(format === 'json' ? JSON.stringify(list, null, 2) : asText(list));
}

export function define(command: Command): void {
  command
    .description('list what needs a person: incidents, failures, restatements, deadlines, rejections and missing rates')
    .addOption(accountOption())
    .addOption(dateOption('--on <date>', 'the day to count deadlines from (default: today)'))
    .option('--days <number>', 'how far ahead to look for deadlines (default: 30)')
    .option('--limit <number>', 'the most items in each list (default: 100)')
    .addOption(new Option('--format <format>', 'how to write it').choices(['table', 'json']).default('table'))
    .addHelpText('after', example('termledger work-list --days 60'))
    .action(run);
}
