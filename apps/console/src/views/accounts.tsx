import type { ReactNode } from 'react';
import type { AccountPage, AccountSummary } from '#billing';
import { useAddress } from '../address.js';
import { useGet } from '../api/session.js';
import { AccountLink } from '../parts/cells.js';
import { Filters } from '../parts/filters.js';
import { Heading } from '../parts/layout.js';
import { Pager, usePage } from '../parts/pager.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { figure, PLANS } from '../words.js';

const runningPlans = ({ plans }: AccountSummary): string =>
  [...new Set(plans.filter(({ status }) => status !== 'ended').map(({ plan }) => PLANS[plan]))].join(', ');

export function AccountsView(): ReactNode {
  const { prefix } = useAddress().params;
  const page = useGet<AccountPage>('accounts', { prefix, ...usePage() });
  return (
    <>
      <Heading title="Accounts" />
      <Filters fields={[{ name: 'prefix', label: 'Id begins with', type: 'search' }]} action="Search" />
      <Loaded query={page}>
        {({ accounts, next }) => (
          <>
            <Table
              label="Accounts"
              rows={accounts}
              empty={prefix ? 'No account begins with that.' : 'No account yet. Its first event opens one.'}
              columns={[
                ['Account', ({ accountId }) => <AccountLink id={accountId} />],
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
    </>
  );
}
