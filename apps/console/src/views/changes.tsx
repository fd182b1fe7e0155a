import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { monthOf, type Month } from '#calendar';
import type { Movement } from '#outlook';
import { addressOf, useAddress } from '../address.js';
import { accountPath } from '../api/client.js';
import { useGet } from '../api/session.js';
import { AccountFrame, type OpenAccount } from '../parts/account-frame.js';
import { Card, Cards, ChangeCard, signed } from '../parts/comparison.js';
import { Filters } from '../parts/filters.js';
import { Section } from '../parts/layout.js';
import { monthAddress, NotAPeriod, PeriodSteps } from '../parts/month-frame.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { isPeriod, lastDayOf, periodBefore, periodName } from '../periods.js';
import { dollars, figure } from '../words.js';

type Reason = Movement['reasons'][number];

function Reasons({ account, movement }: { account: OpenAccount; movement: Movement }): ReactNode {
  const { accountId, period, total, previousTotal, reasons } = movement;
  const isClosed = (one: Month): boolean => account.closedThrough !== null && account.closedThrough >= lastDayOf(one);
  const toPost = { period, only: accountId };
  const cardOf = (one: Month, amount: string): ReactNode => (
    <Card
      label={periodName(one)}
      value={dollars(amount)}
      note={isClosed(one) ? 'Closed' : 'Not billed yet: as it would close'}
      to={
        isClosed(one)
          ? addressOf('/statement', { account: accountId, period: one })
          : monthAddress('/trial-entries', toPost, { in: one })
      }
    />
  );
  const addressOfCircuit = (circuit: string): string =>
    isClosed(period)
      ? addressOf('/ledger', { account: accountId, circuit })
      : monthAddress('/trial-entries', toPost, { circuit });
  const circuitsOf = ({ circuits, circuitIds }: Reason): ReactNode => (
    <span className="circuit-list">
      {circuitIds.map((id) => (
        <Link key={id} to={addressOfCircuit(id)}>
          {id}
        </Link>
      ))}
      {circuits > circuitIds.length && `and ${figure(circuits - circuitIds.length)} more`}
    </span>
  );
  return (
    <>
      <Cards>
        {cardOf(period, total)}
        {cardOf(periodBefore(period), previousTotal)}
        <ChangeCard now={total} before={previousTotal} />
      </Cards>
      <Section title="Why the bill differs" aside="The reasons add up to the change.">
        <Table
          label="Why the bill differs"
          rows={reasons}
          empty="Nothing differs from the month before."
          columns={[
            ['Reason', ({ label }) => label],
            ['Circuits', circuitsOf, 'prose'],
            ['Change', ({ change }) => signed(change), 'figure'],
          ]}
        />
      </Section>
    </>
  );
}

function Changes({ account }: { account: OpenAccount }): ReactNode {
  const { period = monthOf(account.asOf) } = useAddress().params;
  const movement = useGet<Movement>(accountPath(account.accountId, '/movement'), { period }, isPeriod(period));
  if (!isPeriod(period)) return <NotAPeriod text={period} />;
  return (
    <>
      <Filters fields={[{ name: 'period', label: 'Period', type: 'month', usual: period }]}>
        <PeriodSteps period={period} />
      </Filters>
      <Loaded query={movement}>{(found) => <Reasons account={account} movement={found} />}</Loaded>
    </>
  );
}

export const ChangesView = (): ReactNode => (
  <AccountFrame tab="Changes">{(account) => <Changes account={account} />}</AccountFrame>
);
