import type { ReactNode } from 'react';
import type { LedgerPage } from '#billing';
import { useAddress } from '../address.js';
import { useGet } from '../api/session.js';
import { AccountFrame, planOptions, type OpenAccount } from '../parts/account-frame.js';
import {
  AccountLink,
  CircuitLink,
  Corrects,
  EntryAmount,
  EntryLink,
  isCorrected,
  isReversed,
  PlanLink,
} from '../parts/cells.js';
import { ListDownloads } from '../parts/download.js';
import { Filters } from '../parts/filters.js';
import { Heading } from '../parts/layout.js';
import { Pager, usePage } from '../parts/pager.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { KINDS } from '../words.js';

function Entries({ entries, next, showAccounts }: LedgerPage & { showAccounts: boolean }): ReactNode {
  return (
    <>
      <Table
        label="Ledger"
        rows={entries}
        isStruck={isReversed}
        empty="No entry matches."
        columns={[
          showAccounts && ['Account', ({ accountId }) => <AccountLink id={accountId} />],
          ['#', ({ id, sequence }) => <EntryLink id={id}>{sequence}</EntryLink>, 'figure'],
          ['Period', ({ period }) => period, 'date'],
          ['Date', ({ date }) => date, 'date'],
          ['Kind', ({ kind }) => KINDS[kind], 'date'],
          ['Plan', ({ accountId, planId }) => <PlanLink account={accountId} id={planId} />],
          ['Circuit', ({ accountId, circuitId }) => <CircuitLink account={accountId} id={circuitId} />],
          ['Working', ({ working }) => working, 'prose'],
          entries.some(isCorrected) && ['Correction', (entry) => <Corrects {...entry} />, 'date'],
          ['Amount', ({ id, amount }) => amount && <EntryAmount id={id} value={amount} />, 'figure'],
        ]}
      />
      <Pager rows={entries.length} next={next} />
    </>
  );
}

function Ledger({ account }: { account?: OpenAccount }): ReactNode {
  const { period, kind, plan, circuit, order = 'newest' } = useAddress().params;
  const filter = { accountId: account?.accountId, period, kind, planId: plan, circuitId: circuit };
  const subject = [account?.accountId, period].filter(Boolean).join('-');
  const page = useGet<LedgerPage>('ledger', { ...filter, order, withReversals: 'true', ...usePage() });
  return (
    <>
      <Filters
        fields={[
          { name: 'period', label: 'Period', type: 'month' },
          { name: 'plan', label: 'Plan', options: account && { '': 'All', ...planOptions(account) } },
          { name: 'kind', label: 'Kind', options: { '': 'All', ...KINDS } },
          {
            name: 'circuit',
            label: 'Circuit',
            type: 'search',
            circuitsOf: account && { account: account.accountId, on: account.asOf },
          },
          { name: 'order', label: 'Order', options: { '': 'Newest first', oldest: 'Oldest first' } },
        ]}
      >
        {subject === '' ? (
          <span className="hint">Choose a period to download its lines.</span>
        ) : (
          <ListDownloads path="ledger" query={filter} name={`ledger-${subject}`} />
        )}
      </Filters>
      <Loaded query={page}>{(found) => <Entries {...found} showAccounts={!account} />}</Loaded>
    </>
  );
}

export function LedgerView(): ReactNode {
  if (useAddress().params.account !== undefined)
    return <AccountFrame tab="Ledger">{(account) => <Ledger account={account} />}</AccountFrame>;
  return (
    <>
      <Heading title="Ledger" aside="All accounts" />
      <Ledger />
    </>
  );
}
