import type { ReactNode } from 'react';
import type { DraftEntry } from '#billing';
import { KINDS } from '../words.js';
import { AccountLink, Amount, Corrects, EntryAmount } from './cells.js';
import { Table } from './table.js';

/** Lists a trial's entries. One that is not posted has no explanation to open, so each row shows its working. */
export function DraftTable({
  label,
  entries,
  empty,
}: {
  label: string;
  entries: DraftEntry[];
  empty?: string;
}): ReactNode {
  return (
    <Table
      label={label}
      rows={entries}
      empty={empty}
      columns={[
        ['Account', ({ accountId }) => <AccountLink id={accountId} withId />],
        ['Date', ({ date }) => date, 'date'],
        ['Kind', ({ kind }) => KINDS[kind], 'date'],
        ['About', ({ circuitId, planId, eventId }) => circuitId ?? planId ?? eventId],
        ['Clause', ({ clause }) => clause, 'date'],
        ['Working', ({ working }) => working, 'prose'],
        entries.some(({ reverses, replaces }) => reverses ?? replaces) && [
          'Corrects',
          (entry) => <Corrects {...entry} />,
          'date',
        ],
        entries.some(({ id, amount }) => id ?? amount) && [
          'Amount',
          ({ id, amount }) =>
            id === null ? amount && <Amount value={amount} /> : <EntryAmount id={id} value={amount} />,
          'figure',
        ],
      ]}
    />
  );
}
