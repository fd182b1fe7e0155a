import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Option, type Command } from 'commander';
import { EVERY_ACCOUNT, Refusal } from '#contract';
import {
  describeColumns,
  INVENTORY_FIELDS,
  inventoryColumns,
  printable,
  readInventory,
  sheetOptionsSchema,
  type InventoryOptions,
} from '#files';
import { alignHistory, type Alignment, type Inventory } from '#inventory';
import { groupBy, runSteps } from '#outlook';
import { eventsByAccount } from '#plans';
import { chosenTimeZone, readSettings, type Settings } from '#settings';
import { addReadingOptions, readFurtherEvents, readNamedFile } from '../event-files.js';
import { accountOption, columnOption, dateOption, example, repeatedOption } from '../options.js';
import { writeReport } from '../reports.js';
import { counted } from '../text.js';

interface Flags extends InventoryOptions {
  account: string;
  cutOver?: string;
  against?: string[];
  format: 'ndjson' | 'json';
}

const MISSING_NAMED = 50;

/** The embedded server is used only if an earlier command made its folder. This one never makes a database. */
const hasDatabase = (settings: Settings): boolean =>
  settings.DATABASE_URL !== undefined || existsSync(join(settings.TERMLEDGER_DATA_DIR, 'postgres', 'data'));

async function align(
  inventory: Inventory,
  flags: Flags,
  settings: Settings,
): Promise<[Alignment, comparedWith: string]> {
  const { account: accountId, cutOver, against } = flags;
  const target = { accountId, cutOver };
  if (against !== undefined) {
    const events = (await readFurtherEvents(against, {}, 'read')).map(({ event }) => event);
    const history = eventsByAccount(events).get(accountId) ?? [];
    return [
      runSteps(alignHistory(inventory, history, target)),
      `the files' ${counted(history.length, 'event')} of this account`,
    ];
  }
  if (!hasDatabase(settings))
    return [runSteps(alignHistory(inventory, [], target)), 'nothing, as there is no database and no --against'];
  const [{ AlignInventory }, { withBilling }] = await Promise.all([
    import('#billing'),
    import('../runtime/billing.js'),
  ]);
  return [await withBilling(({ queries }) => queries.execute(new AlignInventory(inventory, target))), 'the database'];
}

function summaryOf(
  { circuits, unchanged, events, missing, unresolved, notes }: Alignment,
  comparedWith: string,
): string[] {
  const types = [...groupBy(events, (event) => `${event.type}${event.supersedes === undefined ? '' : ' corrected'}`)];
  const rest = missing.length > MISSING_NAMED ? ', and others that --format json lists' : '';
  return [
    ...notes.map((note) => `note: ${note}`),
    ...unresolved.map(({ circuitId, message }) => `warning: ${circuitId} was left as it is: ${message}`),
    ...(missing.length > 0
      ? [
          'warning: in service but not on the sheet, and not disconnected: ' +
            `${missing.slice(0, MISSING_NAMED).join(', ')}${rest}`,
        ]
      : []),
    `The sheet has ${counted(circuits, 'circuit')}${unchanged > 0 ? `, ${unchanged} unchanged` : ''}. ` +
      `It was compared with ${comparedWith}.`,
    events.length === 0
      ? 'No event is needed.'
      : `Wrote ${counted(events.length, 'event')}: ` +
        `${types.map(([type, { length }]) => `${length} ${type}`).join(', ')}. Nothing was stored.`,
  ];
}

function report(lines: readonly string[]): void {
  for (const line of lines) console.error(printable(line));
}

async function run(file: string, flags: Flags): Promise<void> {
  if (flags.account === EVERY_ACCOUNT) throw new Refusal([{ field: '--account', message: 'must be one account' }]);
  const settings = readSettings(process.env);
  const source = await readNamedFile(file);
  const options = { ...flags, timeZone: chosenTimeZone(process.env) };
  // The columns are told first, since a wrong match is the likeliest cause of a refusal.
  if (flags.format === 'ndjson') report(describeColumns(inventoryColumns(source, options).columns));
  const { columns, notes, ...inventory } = readInventory(source, flags.account, options);
  const [alignment, comparedWith] = await align(inventory, flags, settings);
  const result = { ...alignment, notes: [...notes, ...alignment.notes], columns };
  if (flags.format === 'json') return writeReport([`${JSON.stringify(result, null, 2)}\n`]);
  await writeReport([result.events.map((event) => `${JSON.stringify(event)}\n`).join('')]);
  report(summaryOf(result, comparedWith));
}

export function define(command: Command): void {
  command
    .description("turn a sheet of circuits into the events that an account's history lacks")
    .argument('<file>', 'the inventory, as CSV or a workbook; - is standard input')
    .addOption(accountOption('the account that the circuits are billed to').makeOptionMandatory())
    .addOption(columnOption(INVENTORY_FIELDS))
    .addOption(repeatedOption('--set <field=value>', 'the value wherever the sheet has none; repeatable'))
    .addOption(repeatedOption('--ban <number>', "only this BAN's rows, or * for all; repeatable"))
    .addOption(dateOption('--cut-over <date>', 'the first day to bill; older circuits pay no installation charge'))
    .option('--against <file...>', "the account's events (default: the database, if there is one)")
    .addOption(
      new Option('--format <format>', 'the events alone, or with the report')
        .choices(['ndjson', 'json'])
        .default('ndjson'),
    )
    .addHelpText(
      'after',
      example(
        'termledger inventory examples/inventory/circuits.xlsx --account harbor ' +
          "--ban 503555-0100 --column 'Turned Up=installedOn' --set element=sal --set cdl=secondary",
      ),
    )
    .action(run);
  addReadingOptions(command, sheetOptionsSchema);
}
