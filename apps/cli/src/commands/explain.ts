import { Option, type Command } from 'commander';
import { ExplainEntry, type Explanation } from '#billing';
import type { StoredEntry } from '#contract';
import { printable } from '#files';
import { example } from '../options.js';
import { withBilling } from '../runtime/billing.js';

const section = (title: string, lines: string[]): string[] =>
  lines.length === 0 ? [] : ['', title, ...lines.map((line) => `  ${line}`)];
const headline = ({ id, date, kind, amount, reverses }: StoredEntry): string =>
  `${id}  ${date}  ${kind}  ${amount ?? ''}${reverses === null ? '' : ' (reversal)'}`;

function eventLines({ count, items }: Explanation['events']): string[] {
  const lines = items.map(
    ({ event, sender, recordedAt, voided }) =>
      `${event.id ?? ''}  ${event.type}  from ${sender} at ${recordedAt}${voided ? ' (voided)' : ''}`,
  );
  return count > items.length ? [`(${count - items.length} earlier ones are left out)`, ...lines] : lines;
}

function asText({ entry, ...about }: Explanation): string {
  return [
    headline(entry),
    ...section('Clause', entry.clause === null ? [] : [entry.clause]),
    ...section('Working', [entry.working]),
    ...section(
      'Rates',
      about.rates.map((line) => `${line.quantity} x ${line.element} at ${line.rate}  ${line.sources.join(', ')}`),
    ),
    ...section(
      'Missing rates',
      about.missingRates.map((rate) => JSON.stringify(rate)),
    ),
    ...section(
      'Readings',
      about.readings.map(({ name, meaning }) => `${name}: ${meaning}`),
    ),
    ...section('Events', eventLines(about.events)),
    ...section(entry.reverses === null ? 'Replaces' : 'Reverses', about.corrects ? [headline(about.corrects)] : []),
    ...section('After the arrival of', eventLines(about.causedBy)),
    ...section('Corrected later by', about.correctedBy.map(headline)),
    ...section('After the arrival of', eventLines(about.correctionCausedBy)),
  ]
    .map((line) => printable(line))
    .join('\n');
}

async function run(entryId: string, { format }: { format: 'text' | 'json' }): Promise<void> {
  const explanation = await withBilling(({ queries }) => queries.execute(new ExplainEntry(entryId)));
  console.log(format === 'json' ? JSON.stringify(explanation, null, 2) : asText(explanation));
}

export function define(command: Command): void {
  command
    .description('show why an entry is in the ledger')
    .argument('<entry>', "the entry's id, ACCOUNT:SEQUENCE")
    .addOption(new Option('--format <format>', 'how to write it').choices(['text', 'json']).default('text'))
    .addHelpText('after', example('termledger explain demo-ds3-tvp:12'))
    .action(run);
}
