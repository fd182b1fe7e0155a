import type { ReactNode } from 'react';
import type { Quote } from '#outlook';
import { CHARGES, counted, dollars, figure, KINDS } from '../words.js';
import { Amount, Badge } from './cells.js';
import { Facts } from './layout.js';
import { Empty } from './states.js';
import { Table } from './table.js';
import { WORKED_COLUMNS } from './worked-columns.js';

/** What a quote or a comparison found. */
export function Difference({ quote: { through, total, kinds, entries } }: { quote: Quote }): ReactNode {
  if (kinds.length === 0) return <Empty>No entry differs through {through}.</Empty>;
  const changes = kinds.reduce((sum, { added, removed }) => sum + added + removed, 0);
  const rejections = entries.filter(({ kind, change }) => kind === 'rejection' && change === 'added');
  const unrated = kinds.find(({ kind }) => kind === 'unrated')?.added ?? 0;
  const isManyAccounts = new Set(entries.map(({ accountId }) => accountId)).size > 1;
  return (
    <>
      {rejections[0] && (
        <p className="notice warning" role="alert">
          Rejected: {rejections[0].working}. {rejections.length > 1 && 'More rejections are listed below.'}
        </p>
      )}
      {unrated > 0 && (
        <p className="notice warning">
          The difference leaves out {counted(unrated, 'charge')} with no rate. Publish the rates to see all of it.
        </p>
      )}
      <div className="side-by-side">
        <Facts large facts={{ [`Difference through ${through}`]: dollars(total) }} />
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
