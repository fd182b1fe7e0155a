import type { ReactNode } from 'react';
import type { Totals } from '#billing';
import { addMonths, firstOfMonth, monthOf } from '#calendar';
import { sumAmounts } from '#money';
import { addressOf, useAddress } from '../address.js';
import { useGet } from '../api/session.js';
import { BilledChart, type BilledMonth } from '../charts/billed-chart.js';
import { dollars, figure, isPenalty, KINDS } from '../words.js';
import { Amount } from '../parts/cells.js';
import { Filters } from '../parts/filters.js';
import { Facts, Section } from '../parts/layout.js';
import { Empty, Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';

const USUAL_MONTHS = 48;

type Total = Totals['totals'][number];

const sumOf = (totals: readonly Total[]): string => sumAmounts(totals.map(({ amount }) => amount));

/** The sections of a statement. */
function sectionsOf(totals: readonly Total[]): Omit<BilledMonth, 'period'> {
  const own = totals.filter(({ correction }) => !correction);
  return {
    charges: sumOf(own.filter(({ kind }) => !isPenalty(kind))),
    penalties: sumOf(own.filter(({ kind }) => isPenalty(kind))),
    corrections: sumOf(totals.filter(({ correction }) => correction)),
  };
}

function Billed({ totals, total, account }: Totals & { account?: string }): ReactNode {
  if (totals.length === 0) return <Empty>Nothing was booked in these months.</Empty>;
  const { charges, penalties, corrections } = sectionsOf(totals);
  const months = [...new Set(totals.map(({ period }) => period))].map((period) => ({
    period,
    ...sectionsOf(totals.filter((each) => each.period === period)),
  }));
  const addressOfMonth = (period: string): string => addressOf(account ? '/statement' : '/ledger', { account, period });
  const facts = { Billed: total, Charges: charges, Penalties: penalties, Corrections: corrections };
  return (
    <div className="side-by-side wide-first">
      <div>
        <Facts large facts={Object.fromEntries(Object.entries(facts).map(([name, sum]) => [name, dollars(sum)]))} />
        <BilledChart months={months} addressOfMonth={addressOfMonth} />
      </div>
      <Table
        short
        label="Penalties"
        rows={totals.flatMap(({ kind, ...rest }) => (isPenalty(kind) ? [{ kind, ...rest }] : [])).reverse()}
        empty="No penalty in these months."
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

/** Of one account, or of all that the key may see. */
export function BilledByMonth({ account, lastDay }: { account?: string; lastDay: string }): ReactNode {
  const usualFrom = monthOf(addMonths(firstOfMonth(lastDay), 1 - USUAL_MONTHS));
  const { from = usualFrom, to = monthOf(lastDay) } = useAddress().params;
  const totals = useGet<Totals>('totals', { from, to, accountId: account });
  const range = [
    { name: 'from', label: 'From', type: 'month', usual: from },
    { name: 'to', label: 'To', type: 'month', usual: to },
  ] as const;
  return (
    <Section title="Billed by month" aside={<Filters fields={range} />}>
      <Loaded query={totals}>{(found) => <Billed {...found} account={account} />}</Loaded>
    </Section>
  );
}
