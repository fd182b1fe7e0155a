/** A trial close, worded for the controller who signs it. */
import type { DraftEntry, Trial } from '#billing';
import { printable, textTable } from '#files';
import { negate, sumAmounts } from '#money';
import { shownAmount } from './reports.js';
import { counted, describeFindings } from './text.js';

const RIGHT = { alignRight: ['entries', 'this close', 'amount', 'change', 'circuits', 'period', 'before'] };

function listed<Item>(
  title: string,
  { count, items }: { count: number; items: Item[] },
  columns: Record<string, (item: Item) => string | null>,
): string[] {
  if (count === 0) return [];
  const table = textTable(
    Object.keys(columns),
    items.map((item) => Object.values(columns).map((cell) => cell(item))),
    RIGHT,
  );
  return [
    `${title} (${count})\n${table}${count > items.length ? `and ${count - items.length} more; name an --account\n` : ''}`,
  ];
}

const ENTRY_COLUMNS = {
  account: (entry: DraftEntry): string => entry.accountId,
  date: (entry: DraftEntry): string => entry.date,
  about: (entry: DraftEntry): string | null => entry.circuitId ?? entry.planId,
};

function totalsTable({ totals, period, previousPeriod, entries, total, periodTotal, previousTotal }: Trial): string {
  const row = (names: string[], count: number, ...amounts: string[]): string[] => [
    ...names,
    String(count),
    ...[...amounts, sumAmounts([amounts[1] ?? null, negate(amounts[2] ?? '0.00')])].map(shownAmount),
  ];
  const headings = ['kind', 'plan', 'entries', 'this close', period, previousPeriod, 'change'];
  const rows = totals.map((one) => row([one.kind, one.plan], one.entries, one.posting, one.total, one.previousTotal));
  const all = row(['all', ''], entries, total, periodTotal, previousTotal);
  return `Totals\n${textTable(headings, [...rows, all], { alignRight: headings.slice(2) })}`;
}

function moversTable({ movers, previousPeriod }: Trial): string[] {
  const rows = movers.flatMap(({ accountId, change, reasons }) => [
    [accountId, '', '', shownAmount(change)],
    ...reasons.map((one) => ['', one.label, one.circuits > 0 ? String(one.circuits) : '', shownAmount(one.change)]),
  ]);
  return rows.length === 0
    ? []
    : [`Moved most since ${previousPeriod}\n${textTable(['account', 'why', 'circuits', 'change'], rows, RIGHT)}`];
}

export function trialSummary(trial: Trial): string {
  const { through, entries, accounts, total, rejections, unratedCircuits, penalties, failed } = trial;
  const open = [
    counted(penalties.count, 'penalty', 'penalties'),
    counted(rejections, 'rejection'),
    counted(unratedCircuits, 'unrated circuit'),
    counted(trial.findings.count, 'finding'),
    counted(trial.holds.count, 'hold'),
  ];
  return [
    `A close through ${through} would post ${counted(entries, 'entry', 'entries')} ` +
      `to ${counted(accounts, 'account')}, total ${shownAmount(total)}.`,
    `${trial.period} would stand at ${shownAmount(trial.periodTotal)}, ` +
      `against ${shownAmount(trial.previousTotal)} for ${trial.previousPeriod}.`,
    `To look at: ${open.join(', ')}.`,
    ...failed.map(({ accountId, error }) => printable(`Account ${accountId} would not settle: ${error}`)),
  ].join('\n');
}

export function trialAsText(trial: Trial): string {
  return [
    totalsTable(trial),
    ...moversTable(trial),
    ...listed('Penalties and liabilities', trial.penalties, {
      ...ENTRY_COLUMNS,
      kind: ({ kind, reverses, id }) =>
        `${kind}${reverses === null ? '' : ' (reversal)'}${id === null ? '' : ' (posted)'}`,
      amount: ({ amount }) => shownAmount(amount),
      working: ({ working }) => working,
    }),
    ...listed('Rejections', trial.rejected, {
      ...ENTRY_COLUMNS,
      event: ({ eventId }) => eventId,
      reason: ({ working }) => working,
    }),
    ...listed('Unrated charges', trial.unrated, { ...ENTRY_COLUMNS, missing: ({ working }) => working }),
    ...(trial.findings.count > 0 ? [describeFindings(trial.findings, 'see "termledger findings list"')] : []),
    ...listed('Holds, which no figure counts', trial.holds, {
      hold: ({ id }) => id,
      account: ({ accountId }) => accountId,
      event: ({ eventId }) => eventId,
      type: ({ type }) => type,
      'reaches back to': ({ reachesBackTo }) => reachesBackTo,
    }),
    trialSummary(trial),
    `Nothing was written. To close only if the books still give this, add: --expect ${trial.fingerprint}`,
  ].join('\n');
}
