import { Option, type Command } from 'commander';
import { describeRules } from '#audit';
import { ExplainEntry, type Explanation } from '#billing';
import type { Line, StoredEntry } from '#contract';
import { printable } from '#files';
import { example } from '../options.js';
import { withBilling } from '../runtime/billing.js';
import { arrivalLines } from '../text.js';

const section = (title: string, lines: string[]): string[] =>
  lines.length === 0 ? [] : ['', title, ...lines.map((line) => `  ${line}`)];
const headline = ({ id, date, kind, amount, reverses }: StoredEntry): string =>
  `${id}  ${date}  ${kind}  ${amount ?? ''}${reverses === null ? '' : ' (reversal)'}`;

function rateLine({ element, quantity, rate, sources, from: _from, to: _to, days: _days, ...keys }: Line): string {
  const where = Object.entries(keys).map(([name, value]) => ` ${name} ${String(value)}`);
  return `${quantity} x ${element}${where.join(',')}: $${rate}${sources.length > 0 ? `, from ${sources.join(' and ')}` : ''}`;
}

const ruleChangeLines = (change: Explanation['rulesChanged']): string[] =>
  change ? [`from ${describeRules(change.from)} to ${describeRules(change.to)}`] : [];

const MOST_IDS_SHOWN = 10;

function reviewSections(review: Explanation['review']): string[] {
  if (!review) return [];
  const { opening, counts, moves } = review;
  const moveLines = moves.map(({ on, change, cause, eventIds }) => {
    const more = eventIds.length > MOST_IDS_SHOWN ? ` and ${eventIds.length - MOST_IDS_SHOWN} more` : '';
    const ids = eventIds.length > 0 ? `: ${eventIds.slice(0, MOST_IDS_SHOWN).join(', ')}${more}` : '';
    return `${on}  ${`${change > 0 ? '+' : ''}${change}`.padStart(6)}  ${cause}${ids}`;
  });
  return [
    ...section(
      'Monthly counts',
      counts.map(({ on, count }) => `${on}  ${String(count).padStart(6)}`),
    ),
    ...section(
      `What moved the count, from ${opening.count} on ${opening.on}`,
      moves.length > 0 ? moveLines : ['Nothing'],
    ),
  ];
}

function asText({ entry, ...about }: Explanation): string {
  return [
    headline(entry),
    ...section('Clause', entry.clause === null ? [] : [entry.clause]),
    ...section('Working', [entry.working]),
    ...section(
      'Steps',
      about.steps.map((step, at) => `${at + 1}. ${step}`),
    ),
    ...section('What to do', about.remedy === null ? [] : [about.remedy]),
    ...reviewSections(about.review),
    ...section('Rates', about.rates.map(rateLine)),
    ...section(
      'Missing rates',
      about.missingRates.map((rate) => JSON.stringify(rate)),
    ),
    ...section(
      'Readings of the tariff',
      about.readings.map(({ name, meaning }) => `${name}: ${meaning}`),
    ),
    ...section('Events', arrivalLines(about.events)),
    ...section(entry.reverses === null ? 'Replaces' : 'Reverses', about.corrects ? [headline(about.corrects)] : []),
    ...section('Because the rules changed', ruleChangeLines(about.rulesChanged)),
    ...section('After the arrival of', arrivalLines(about.causedBy)),
    ...section('Corrected later by', about.correctedBy.map(headline)),
    ...section('Because the rules changed', ruleChangeLines(about.correctionRulesChanged)),
    ...section('After the arrival of', arrivalLines(about.correctionCausedBy)),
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
