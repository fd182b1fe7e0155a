import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Totals, TrialEntries } from '#billing';
import { sumAmounts } from '#money';
import { addressOf, useAddress } from '../address.js';
import { useGet } from '../api/session.js';
import { Card, Cards } from '../parts/comparison.js';
import { DraftTable } from '../parts/draft-table.js';
import { Filters } from '../parts/filters.js';
import { MonthFrame, type MonthInHand } from '../parts/month-frame.js';
import { Pager, usePage } from '../parts/pager.js';
import { Loaded } from '../parts/states.js';
import { periodName } from '../periods.js';
import { counted, dollars, KINDS, PLAN_KINDS } from '../words.js';

/** A period's total is what is still to post and what is booked already, so these cards add the second part. */
function WithBooked({
  only,
  period,
  kind,
  toPost,
}: {
  only?: string;
  period: string;
  kind?: string;
  toPost: string;
}): ReactNode {
  const { data } = useGet<Totals>('totals', { from: period, accountId: only });
  if (!data) return null;
  const booked = sumAmounts(
    data.totals.filter((row) => kind === undefined || row.kind === kind).map(({ amount }) => amount),
  );
  return (
    <>
      <Card label="Already booked" value={dollars(booked)} to={addressOf('/ledger', { account: only, period, kind })} />
      <Card label={`Together, in ${periodName(period)}`} value={dollars(sumAmounts([booked, toPost]))} />
    </>
  );
}

function Entries({ month: { through, only } }: { month: MonthInHand }): ReactNode {
  const { in: period, kind, plan, circuit } = useAddress().params;
  const filter = { through, accountId: only, period, kind, plan, circuitId: circuit };
  const page = useGet<TrialEntries>('closes/trial/entries', { ...filter, ...usePage() });
  return (
    <>
      <Filters
        fields={[
          { name: 'in', label: 'Booked in', type: 'month' },
          { name: 'kind', label: 'Kind', options: { '': 'All', ...KINDS } },
          { name: 'plan', label: 'Plan', options: { '': 'All', ...PLAN_KINDS } },
          { name: 'circuit', label: 'Circuit', type: 'search' },
        ]}
      />
      <Loaded query={page}>
        {({ count, total, entries, next }) => (
          <>
            <Cards>
              <Card label="Still to post" value={dollars(total)} note={counted(count, 'entry', 'entries')} />
              {period !== undefined && (plan ?? circuit) === undefined && (
                <WithBooked only={only} period={period} kind={kind} toPost={total} />
              )}
            </Cards>
            <DraftTable label="Entries to post" entries={entries} empty="A close would post no such entry." />
            <Pager rows={entries.length} next={next === null ? null : String(next)} />
            {circuit !== undefined && (
              <p>
                <Link to={addressOf('/ledger', { account: only, circuit })}>What is already booked for {circuit}</Link>
              </p>
            )}
          </>
        )}
      </Loaded>
    </>
  );
}

export const TrialEntriesView = (): ReactNode => (
  <MonthFrame title="Entries to post" within={{ 'Month end': '/month', 'Trial close': '/trial' }}>
    {(month) => <Entries month={month} />}
  </MonthFrame>
);
