import type { ReactNode } from 'react';
import { Navigate } from 'react-router';
import type { AccountPage, AccountSummary } from '#billing';
import { addressOf, useAddress } from '../address.js';
import { useGet } from '../api/session.js';
import { AccountLink } from '../parts/cells.js';
import { Filters } from '../parts/filters.js';
import { Heading } from '../parts/layout.js';
import { Pager, usePage } from '../parts/pager.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { SearchResultsSection } from '../sections/search-results.js';
import { figure, PLANS } from '../words.js';

const runningPlans = ({ plans }: AccountSummary): string =>
  [...new Set(plans.filter(({ status }) => status !== 'ended').map(({ plan }) => PLANS[plan]))].join(', ');

function AllAccounts(): ReactNode {
  const page = useGet<AccountPage>('accounts', usePage());
  return (
    <Loaded query={page}>
      {({ accounts, next }) => (
        <>
          <Table
            label="Accounts"
            rows={accounts}
            empty="No account yet. Its first event opens one."
            columns={[
              ['Account', ({ accountId, name }) => <AccountLink id={accountId} name={name} />],
              accounts.some(({ name }) => name !== null) && ['Id', ({ accountId }) => accountId],
              ['Running plans', runningPlans],
              ['Closed through', ({ closedThrough }) => closedThrough, 'date'],
              ['Circuits', ({ circuits }) => figure(circuits), 'figure'],
              ['Events', ({ events }) => figure(events), 'figure'],
              ['Entries', ({ entries }) => figure(entries), 'figure'],
            ]}
          />
          <Pager rows={accounts.length} next={next} />
        </>
      )}
    </Loaded>
  );
}

export function AccountsView(): ReactNode {
  // Bookmarks from release 0.1.0 have `prefix`.
  const { params } = useAddress();
  if (params.prefix !== undefined) return <Navigate to={addressOf('/accounts', { search: params.prefix })} replace />;
  const { search } = params;
  return (
    <>
      <Heading title="Accounts" tab={search} />
      <Filters fields={[{ name: 'search', label: 'Name, id, BAN or circuit', type: 'search' }]} action="Search" />
      {search ? <SearchResultsSection text={search} /> : <AllAccounts />}
    </>
  );
}
