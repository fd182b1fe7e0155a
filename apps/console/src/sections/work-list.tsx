import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { WorkList } from '#billing';
import { addressOf } from '../address.js';
import { useGet } from '../api/session.js';
import { counted, describeKeys, figure } from '../words.js';
import { AccountLink, EntryLink, PlanLink } from '../parts/cells.js';
import { Section } from '../parts/layout.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';

const ITEMS_OF_EACH_KIND = '25';

interface Item {
  readonly kind: string;
  readonly accountId: string;
  readonly date: string | null;
  readonly subject?: ReactNode;
  readonly task: string;
}

const withoutBlanks = (row: object): object =>
  Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));

function itemsIn({ failures, deadlines, rejections, unrated }: WorkList): Item[] {
  return [
    ...failures.items.map(({ accountId, closedThrough, message }) => ({
      kind: 'Failed to settle',
      accountId,
      date: closedThrough,
      task: message,
    })),
    ...deadlines.items.map(({ accountId, planId, kind, endsOn, daysLeft }) => ({
      kind: kind === 'window' ? 'Review window' : 'Grace period',
      accountId,
      date: endsOn,
      subject: <PlanLink account={accountId} id={planId} />,
      task: `The customer has ${counted(daysLeft, 'day')} left to answer.`,
    })),
    ...rejections.items.map(({ accountId, entryId, eventId, date, message }) => ({
      kind: 'Rejected event',
      accountId,
      date,
      subject: <EntryLink id={entryId}>{eventId}</EntryLink>,
      task: message,
    })),
    ...unrated.items.map(({ accountId, publishFrom, row, amounts, circuits }) => ({
      kind: 'Missing rate',
      accountId,
      date: publishFrom,
      subject: (
        <Link to={addressOf('/ledger', { account: accountId, kind: 'unrated' })}>{counted(circuits, 'circuit')}</Link>
      ),
      task: `Publish ${amounts.join(' and ')} for ${describeKeys(withoutBlanks(row))}`,
    })),
  ];
}

function Items({ list, showAccounts }: { list: WorkList; showAccounts: boolean }): ReactNode {
  const items = itemsIn(list);
  const all = list.failures.count + list.deadlines.count + list.rejections.count + list.unrated.count;
  return (
    <>
      <Table
        label="Work list"
        rows={items}
        empty="Nothing needs a person."
        columns={[
          ['What', ({ kind }) => kind, 'date'],
          showAccounts && ['Account', ({ accountId }) => <AccountLink id={accountId} />],
          ['Date', ({ date }) => date, 'date'],
          ['About', ({ subject }) => subject],
          ['Detail', ({ task }) => task, 'prose'],
        ]}
      />
      {items.length < all && (
        <p className="quiet">
          The first {items.length} of {figure(all)}. <code>termledger work-list</code> gives more.
        </p>
      )}
    </>
  );
}

export function WorkListSection({ account }: { account?: string }): ReactNode {
  const list = useGet<WorkList>('work-list', { accountId: account, limit: ITEMS_OF_EACH_KIND });
  return (
    <Section title="Work list">
      <Loaded query={list}>{(found) => <Items list={found} showAccounts={account === undefined} />}</Loaded>
    </Section>
  );
}
