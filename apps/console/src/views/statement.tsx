import type { ReactNode } from 'react';
import type { StatementPage } from '#billing';
import { monthOf } from '#calendar';
import { addressOf, useAddress } from '../address.js';
import { accountPath } from '../api/client.js';
import { useGet } from '../api/session.js';
import { AccountFrame, planOptions, type OpenAccount } from '../parts/account-frame.js';
import {
  Amount,
  Badge,
  CircuitLink,
  Corrects,
  EntryAmount,
  isCorrected,
  isReversed,
  PlanLink,
} from '../parts/cells.js';
import { InvoiceDownloads } from '../parts/document-downloads.js';
import { ListDownloads } from '../parts/download.js';
import { Filters } from '../parts/filters.js';
import { Facts } from '../parts/layout.js';
import { Pager, usePage } from '../parts/pager.js';
import { Empty, Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { CHARGES, dollars, figure, KINDS } from '../words.js';

function sumTitle(closed: boolean, totals: StatementPage['totals']): string {
  if (totals.some(({ kind }) => kind === 'unrated')) return 'Rated lines only';
  return closed ? 'Total' : 'So far';
}

const NotBilled = ({ period, closedThrough }: StatementPage): ReactNode => (
  <Empty>
    {period} is not billed yet.{' '}
    {closedThrough === null
      ? 'This account has never been closed.'
      : `This account is closed through ${closedThrough}.`}
  </Empty>
);

function Summary({ accountId: account, period, closed, totals, ...sums }: StatementPage): ReactNode {
  return (
    <div className="side-by-side">
      <Facts
        large
        facts={{
          [`${sumTitle(closed, totals)} for ${period}`]: (
            <>
              {dollars(sums.total)} <Badge word={closed ? 'closed' : 'open'} />
            </>
          ),
          Charges: dollars(sums.charges),
          Penalties: dollars(sums.penalties),
          Corrections: dollars(sums.corrections),
        }}
      />
      <Table
        short
        label="Totals by plan"
        rows={totals}
        columns={[
          ['Section', ({ section }) => section],
          ['Plan', ({ planId }) => planId ?? 'month-to-month'],
          ['Kind', ({ kind }) => KINDS[kind]],
          ['Lines', ({ count }) => figure(count), 'figure'],
          [
            'Amount',
            ({ amount, planId, kind }) => (
              <Amount value={amount} to={addressOf('/statement', { account, period, plan: planId, kind })} />
            ),
            'figure',
          ],
        ]}
      />
    </div>
  );
}

function Lines({ accountId: account, lines, next }: StatementPage): ReactNode {
  return (
    <>
      <Table
        label="Statement"
        rows={lines}
        isStruck={isReversed}
        empty="No line is booked in this period, or none matches."
        columns={[
          ['Section', ({ section }) => section],
          ['Plan', ({ planId }) => <PlanLink account={account} id={planId} />],
          ['Circuit', ({ circuitId }) => <CircuitLink account={account} id={circuitId} />],
          ['Date', ({ date }) => date, 'date'],
          ['Kind', ({ kind }) => KINDS[kind], 'date'],
          ['Working', ({ working }) => working, 'prose'],
          lines.some(isCorrected) && ['Correction', (line) => <Corrects {...line} />, 'date'],
          ['Amount', ({ entryId, amount }) => <EntryAmount id={entryId} value={amount} />, 'figure'],
        ]}
      />
      {lines.some(isReversed) && (
        <p className="quiet">
          A line that is struck out has since been reversed. It still counts in this period, and its reversal counts in
          the period in which that is booked.
        </p>
      )}
      <Pager rows={lines.length} next={next} />
    </>
  );
}

function Statement({ account }: { account: OpenAccount }): ReactNode {
  const { period = monthOf(account.asOf), plan: planId, kind, search } = useAddress().params;
  const path = accountPath(account.accountId, '/statement');
  const filter = { period, planId, kind, search };
  const page = useGet<StatementPage>(path, { ...filter, withReversals: 'true', ...usePage() });
  return (
    <>
      <Filters
        fields={[
          { name: 'period', label: 'Period', type: 'month', usual: period },
          { name: 'plan', label: 'Plan', options: { '': 'All', ...planOptions(account) } },
          { name: 'kind', label: 'Kind', options: { '': 'All', ...CHARGES } },
          { name: 'search', label: 'Circuit contains', type: 'search' },
        ]}
      >
        <ListDownloads path={path} query={filter} name={`statement-${account.accountId}-${period}`} />
        <InvoiceDownloads account={account.accountId} period={period} lead="Invoice" />
      </Filters>
      <Loaded query={page}>
        {(found) =>
          !found.closed && found.totals.length === 0 ? (
            <NotBilled {...found} />
          ) : (
            <>
              {!found.closed && <p className="notice">{period} is still open, so not all of it is billed yet.</p>}
              <Summary {...found} />
              {(planId ?? kind ?? search) && (
                <p className="quiet">The lines are filtered. The totals are those of the whole statement.</p>
              )}
              <Lines {...found} />
            </>
          )
        }
      </Loaded>
    </>
  );
}

export const StatementView = (): ReactNode => (
  <AccountFrame tab="Statement">{(account) => <Statement account={account} />}</AccountFrame>
);
