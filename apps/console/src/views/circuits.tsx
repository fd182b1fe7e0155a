import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { CircuitPage } from '#billing';
import { addressOf, useAddress } from '../address.js';
import { accountPath } from '../api/client.js';
import { may, useGet, useSession } from '../api/session.js';
import { AccountFrame, planOptions, type OpenAccount } from '../parts/account-frame.js';
import { CircuitLink, PlanLink } from '../parts/cells.js';
import { Filters } from '../parts/filters.js';
import { Pager, usePage } from '../parts/pager.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { counted, describeKeys } from '../words.js';

type Element = CircuitPage['circuits'][number]['elements'][number];

function describeElement({ element, quantity, ...keys }: Element): string {
  const described = describeKeys(keys);
  return `${quantity} × ${element}${described && ` (${described})`}`;
}

function CircuitsTable({ account, page }: { account: string; page: CircuitPage }): ReactNode {
  const { me } = useSession();
  const { search, plan } = useAddress().params;
  const { on, count, circuits, next } = page;
  return (
    <>
      {count > 0 && (
        <p className="quiet">
          {counted(count, 'circuit')} in service on {on}
        </p>
      )}
      <Table
        label="Circuits"
        rows={circuits}
        empty={`No circuit ${(search ?? plan) ? 'that matches ' : ''}is in service on ${on}.`}
        columns={[
          ['Circuit', ({ circuitId }) => <CircuitLink account={account} id={circuitId} />],
          ['Service', ({ service }) => service, 'date'],
          ['Plan', ({ planId }) => (planId === null ? 'month-to-month' : <PlanLink account={account} id={planId} />)],
          ['Elements', ({ elements }) => elements.map(describeElement).join('; '), 'prose'],
          ['Established', ({ establishedOn }) => establishedOn, 'date'],
          may(me, 'quote') && [
            'What-if',
            ({ circuitId: circuit }) => (
              <Link to={addressOf('/what-if', { account, change: 'disconnect', circuit, on })}>Quote a disconnect</Link>
            ),
          ],
        ]}
      />
      <Pager rows={circuits.length} next={next} />
    </>
  );
}

function Circuits({ account }: { account: OpenAccount }): ReactNode {
  const { today } = useSession().me;
  const { on = today, plan: planId, search } = useAddress().params;
  const page = useGet<CircuitPage>(accountPath(account.accountId, '/circuits'), { on, planId, search, ...usePage() });
  return (
    <>
      <Filters
        fields={[
          { name: 'search', label: 'Circuit contains', type: 'search' },
          { name: 'plan', label: 'Plan', options: { '': 'All', ...planOptions(account) } },
          { name: 'on', label: 'In service on', type: 'date', usual: on },
        ]}
      />
      <Loaded query={page}>{(found) => <CircuitsTable account={account.accountId} page={found} />}</Loaded>
    </>
  );
}

export const CircuitsView = (): ReactNode => (
  <AccountFrame tab="Circuits">{(account) => <Circuits account={account} />}</AccountFrame>
);
