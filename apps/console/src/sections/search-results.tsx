import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { SearchResults } from '#billing';
import { addressOf } from '../address.js';
import { useGet, useSession } from '../api/session.js';
import { AccountLink } from '../parts/cells.js';
import { Section } from '../parts/layout.js';
import { Empty, Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';

const CUT_SHORT = 'More match. Type more to narrow them down.';

const FoundAccounts = ({ accounts, moreAccounts }: SearchResults): ReactNode => (
  <Section title="Customers" aside={moreAccounts && CUT_SHORT}>
    <Table
      label="Accounts found"
      rows={accounts}
      columns={[
        ['Account', ({ accountId, name }) => <AccountLink id={accountId} name={name} />],
        ['Id', ({ accountId }) => accountId],
        ['BAN', ({ ban }) => ban],
      ]}
    />
  </Section>
);

function FoundCircuits({ circuits, moreCircuits }: SearchResults): ReactNode {
  const { today } = useSession().me;
  return (
    <Section title="Circuits" aside={moreCircuits && CUT_SHORT}>
      <Table
        label="Circuits found"
        rows={circuits}
        columns={[
          [
            'Circuit',
            ({ accountId: account, circuitId, since }) => (
              <Link to={addressOf('/circuits', { account, search: circuitId, on: since > today ? since : null })}>
                {circuitId}
              </Link>
            ),
          ],
          ['Account', ({ accountId, name }) => <AccountLink id={accountId} name={name} />],
          ['Ordered for', ({ since }) => since, 'date'],
          [
            'Ledger',
            ({ accountId: account, circuitId: circuit }) => (
              <Link to={addressOf('/ledger', { account, circuit })}>Entries</Link>
            ),
          ],
        ]}
      />
    </Section>
  );
}

export function SearchResultsSection({ text }: { text: string }): ReactNode {
  const results = useGet<SearchResults>('search', { q: text });
  return (
    <Loaded query={results}>
      {(found) => (
        <>
          {found.accounts.length > 0 && <FoundAccounts {...found} />}
          {found.circuits.length > 0 && <FoundCircuits {...found} />}
          {found.accounts.length + found.circuits.length === 0 && (
            <Empty>No account or circuit matches “{text}”.</Empty>
          )}
        </>
      )}
    </Loaded>
  );
}
