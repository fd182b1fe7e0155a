import type { ReactNode } from 'react';
import type { Entry } from '#contract';
import type { Quote } from '#outlook';
import { CHARGES, counted, dollars, figure, isPenalty, KINDS } from '../words.js';
import { Amount, Badge } from './cells.js';
import { Facts } from './layout.js';
import { Empty } from './states.js';
import { Table, type Column } from './table.js';

type Worked = Pick<Entry, 'date' | 'kind' | 'planId' | 'circuitId' | 'clause' | 'working' | 'amount'>;

/** The columns for entries that are not stored. Those have no explanation to open, so the row shows the working. */
export const WORKED_COLUMNS: readonly Column<Worked>[] = [
  ['Date', ({ date }) => date, 'date'],
  ['Kind', ({ kind }) => KINDS[kind], 'date'],
  ['Plan', ({ planId }) => planId],
  ['Circuit', ({ circuitId }) => circuitId],
  ['Clause', ({ clause }) => clause, 'date'],
  ['Working', ({ working }) => working, 'prose'],
  ['Amount', ({ amount }) => amount && <Amount value={amount} />, 'figure'],
];

/** The penalties come first, because a sum that mixes them with lost monthly charges can read as a saving. */
function headlineOf({ through, total, incomplete, kinds }: Quote): Record<string, string> {
  const penalties = kinds.filter(({ kind }) => isPenalty(kind));
  return {
    ...(incomplete?.unratedPenalties
      ? { Penalties: 'Unknown' }
      : Object.fromEntries(penalties.map(({ kind, amount }) => [KINDS[kind], dollars(amount)]))),
    [`Difference through ${through}`]: incomplete ? 'Unknown' : dollars(total),
  };
}

/** Shows the entries that a quote, or a comparison of two replays, adds and removes. */
export function Difference({ quote }: { quote: Quote }): ReactNode {
  const { through, incomplete, kinds, entries } = quote;
  if (kinds.length === 0) return <Empty>No entry differs through {through}.</Empty>;
  const changes = kinds.reduce((sum, { added, removed }) => sum + added + removed, 0);
  const rejections = entries.filter(({ kind, change }) => kind === 'rejection' && change === 'added');
  const unratedRemoved = kinds.find(({ kind }) => kind === 'unrated')?.removed ?? 0;
  const isManyAccounts = new Set(entries.map(({ accountId }) => accountId)).size > 1;
  return (
    <>
      {rejections[0] && (
        <p className="notice warning" role="alert">
          Rejected: {rejections[0].working}. {rejections.length > 1 && 'More rejections are listed below.'}
        </p>
      )}
      <div className="side-by-side">
        <div>
          <Facts large facts={headlineOf(quote)} />
          {incomplete && (
            <p className="notice warning">
              There is no rate for {counted(incomplete.unratedCharges, 'charge')} that would be billed, so no total can
              be given. Publish the rates to see it.
            </p>
          )}
          {!incomplete && unratedRemoved > 0 && (
            <p className="quiet">
              This removes {counted(unratedRemoved, 'charge')} with no rate, for which nothing is taken off.
            </p>
          )}
        </div>
        <Table
          label="Difference by kind"
          rows={kinds}
          columns={[
            ['Kind', ({ kind }) => KINDS[kind]],
            ['Added', ({ added }) => figure(added), 'figure'],
            ['Removed', ({ removed }) => figure(removed), 'figure'],
            [
              'Amount',
              ({ kind, amount }) => kind in CHARGES && <Amount value={kind === 'unrated' ? null : amount} />,
              'figure',
            ],
          ]}
        />
      </div>
      <Table
        label="Entries that differ"
        rows={entries.toSorted((a, b) => a.date.localeCompare(b.date))}
        columns={[
          ['Change', ({ change }) => <Badge word={change} />],
          isManyAccounts && ['Account', ({ accountId }) => accountId],
          ...WORKED_COLUMNS,
        ]}
      />
      {entries.length < changes && (
        <p className="quiet">
          {figure(entries.length)} of {counted(changes, 'change')} are listed. The totals cover all.
        </p>
      )}
    </>
  );
}
