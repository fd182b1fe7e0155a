import { InvalidArgumentError, Option, type Command } from 'commander';
import type { z } from 'zod';
import { EVERY_ACCOUNT } from '#contract';
import { flagOf, printable, RATE_FILTERS, rateList, textTable, writeList } from '#files';
import { groupThousands } from '#money';
import { ratesInForce, type RateFilter, type RateInForce, type RatesReport } from '#outlook';
import { RATE_KEY_NAMES } from '#rates';
import { addReadingOptions, FILES_HELP, readEventFiles, type ReadingFlags } from '../event-files.js';
import { accountOption, dateOption, example } from '../options.js';
import { addOutOption, deliver, type Content } from '../output.js';
import { reportFormatOption, type ReportFormat } from '../reports.js';
import { counted } from '../text.js';

interface Flags extends ReadingFlags, RateFilter {
  account?: string;
  on?: string;
  filed?: boolean;
  format: ReportFormat;
  out?: string;
}

function sourceOf({ origin, table, clause, eventId, since }: RateInForce): string {
  if (origin === 'filed') return `${table ?? ''} ${clause ?? ''}`;
  return `event ${eventId ?? ''}${origin === 'general' ? ' for all' : ''}, since ${since ?? ''}`;
}

/** The table leaves out the columns that no listed rate has. */
function asTable({ on, accountId, rates }: RatesReport): string {
  const whose = accountId === EVERY_ACCOUNT ? 'accounts with none of their own' : `account ${printable(accountId)}`;
  const summary = `${counted(rates.length, 'rate')} in force on ${on} for ${whose}.\n`;
  if (rates.length === 0) return summary;
  const keys = RATE_KEY_NAMES.filter((name) => rates.some((rate) => rate[name] !== undefined));
  const rows = rates.map((rate) => [
    ...keys.map((name) => rate[name]?.toString() ?? null),
    rate.charge,
    groupThousands(rate.rate),
    sourceOf(rate),
  ]);
  return `${textTable([...keys, 'charge', 'rate', 'source'], rows, { alignRight: ['termYears', 'level', 'rate'] })}\n${summary}`;
}

const WRITERS: Record<ReportFormat, (report: RatesReport) => Content> = {
  table: (report) => [asTable(report)],
  csv: ({ rates }) => writeList(rateList(rates), 'csv'),
  xlsx: ({ rates }) => writeList(rateList(rates), 'xlsx'),
  json: (report) => [`${JSON.stringify(report, null, 2)}\n`],
};

async function today(): Promise<string> {
  const [{ Clock }, { readSettings }] = await Promise.all([import('#billing'), import('#settings')]);
  return new Clock(readSettings(process.env).TERMLEDGER_TIMEZONE).today();
}

async function ratesOnDatabase(flags: Flags): Promise<RatesReport> {
  const [{ ListRates }, { withBilling }] = await Promise.all([import('#billing'), import('../runtime/billing.js')]);
  return withBilling(({ queries }) => queries.execute(new ListRates({ ...flags, accountId: flags.account })));
}

async function ratesOnFiles(files: string[], flags: Flags): Promise<RatesReport> {
  const events = files.length === 0 ? [] : (await readEventFiles(files, flags, 'read')).map(({ event }) => event);
  return ratesInForce(events, { ...flags, accountId: flags.account, on: flags.on ?? (await today()) });
}

async function run(files: string[], flags: Flags, command: Command): Promise<void> {
  const { filed = false, format } = flags;
  if (filed && files.length > 0) command.error('error: --filed takes no files');
  const report = await (filed || files.length > 0 ? ratesOnFiles(files, flags) : ratesOnDatabase(flags));
  await deliver(WRITERS[format](report), flags.out);
}

function filterOption([name, field]: [string, z.ZodType]): Option {
  return new Option(`${flagOf(name)} <value>`, field.description).argParser((text) => {
    const { data, error } = field.safeParse(text);
    const issue = error?.issues[0];
    if (issue === undefined) return data;
    const rule =
      issue.code === 'invalid_value' ? `must be one of ${issue.values.map(String).join(', ')}` : issue.message;
    throw new InvalidArgumentError(
      `It ${issue.code === 'invalid_type' && issue.expected === 'boolean' ? 'must be true or false' : rule}.`,
    );
  });
}

export function define(command: Command): void {
  command
    .description('list the rates in force, each with its source')
    .argument('[file...]', `${FILES_HELP} (default: the database)`)
    .addOption(accountOption("this account's rates (default: those for every account)"))
    .addOption(dateOption('--on <date>', 'the day (default: today)'))
    .addOption(new Option('--filed', 'the filed tables alone, with no database').conflicts('account'))
    .addOption(reportFormatOption())
    .addHelpText('after', example('termledger rates --filed --plan ds1-tvp --state OR --term-years 5'))
    .action(run);
  addOutOption(command);
  for (const filter of Object.entries(RATE_FILTERS)) command.addOption(filterOption(filter));
  addReadingOptions(command);
}
