import type { ReactNode } from 'react';
import type { ClosingDates, Totals } from '#billing';
import { addMonths, firstOfMonth, monthOf } from '#calendar';
import { sumAmounts } from '#money';
import { addressOf, useAddress } from '../address.js';
import { useGet } from '../api/session.js';
import { BilledChart, type BilledMonth } from '../charts/billed-chart.js';
import { statusOf } from '../periods.js';
import { figure, isPenalty, KINDS } from '../words.js';
import { Amount } from '../parts/cells.js';
import { Filters } from '../parts/filters.js';
import { Section } from '../parts/layout.js';
import { Empty, Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';

const USUAL_MONTHS = 24;

type Total = Totals['totals'][number];

const sumOf = (totals: readonly Total[]): string => sumAmounts(totals.map(({ amount }) => amount));

/** Sums a period's totals into the sections that a statement has. */
function sectionsOf(totals: readonly Total[]): Omit<BilledMonth, 'period' | 'isClosed'> {
  const own = totals.filter(({ correction }) => !correction);
  return {
    total: sumOf(totals),
    charges: sumOf(own.filter(({ kind }) => !isPenalty(kind) && kind !== 'adjustment')),
    penalties: sumOf(own.filter(({ kind }) => isPenalty(kind))),
    adjustments: sumOf(own.filter(({ kind }) => kind === 'adjustment')),
    corrections: sumOf(totals.filter(({ correction }) => correction)),
  };
}

function Billed({ totals, dates, account }: Totals & { dates: ClosingDates; account?: string }): ReactNode {
  // An open month has at most a few corrections, and would look like a bill of nothing.
  const periods = [...new Set(totals.map(({ period }) => period))].filter((one) => statusOf(one, dates) !== 'open');
  if (periods.length === 0) return <Empty>Nothing was billed in these months.</Empty>;
  const penalties = totals.flatMap(({ kind, ...rest }) => (isPenalty(kind) ? [{ kind, ...rest }] : [])).reverse();
  const months = periods.map((period) => ({
    period,
    isClosed: statusOf(period, dates) === 'closed',
    ...sectionsOf(totals.filter((each) => each.period === period)),
  }));
  const addressOfMonth = (period: string): string => addressOf(account ? '/statement' : '/ledger', { account, period });
  return (
    <div className={penalties.length > 0 ? 'side-by-side wide-first' : undefined}>
      <BilledChart months={months} addressOfMonth={addressOfMonth} />
      <Table
        short
        label="Penalties"
        rows={penalties}
        columns={[
          ['Period', ({ period }) => period, 'date'],
          ['Penalty', ({ kind, correction }) => KINDS[kind] + (correction ? ', corrected' : '')],
          ['Entries', ({ count }) => figure(count), 'figure'],
          [
            'Amount',
            ({ amount, period, kind }) => (
              <Amount value={amount} to={addressOf('/ledger', { account, period, kind })} />
            ),
            'figure',
          ],
        ]}
      />
    </div>
  );
}

/** Charts the amounts billed to one account, or to all the accounts that the key may see. */
export function BilledByMonth({ account, lastDay }: { account?: string; lastDay: string }): ReactNode {
  const usualFrom = monthOf(addMonths(firstOfMonth(lastDay), 1 - USUAL_MONTHS));
  const { from = usualFrom, to = monthOf(lastDay) } = useAddress().params;
  const totals = useGet<Totals>('totals', { from, to, accountId: account });
  const closing = useGet<ClosingDates>('closes', { accountId: account });
  const range = [
    { name: 'from', label: 'From', type: 'month', usual: from },
    { name: 'to', label: 'To', type: 'month', usual: to },
  ] as const;
  return (
    <Section title="Billed by month" aside={<Filters fields={range} />}>
      <Loaded query={totals}>
        {(found) => <Loaded query={closing}>{(dates) => <Billed {...found} dates={dates} account={account} />}</Loaded>}
      </Loaded>
    </Section>
  );
}
