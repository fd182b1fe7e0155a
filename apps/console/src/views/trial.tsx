import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Trial } from '#billing';
import type { Month } from '#calendar';
import { sumAmounts } from '#money';
import { addressOf } from '../address.js';
import { AccountLink, Amount } from '../parts/cells.js';
import { less, signed } from '../parts/comparison.js';
import { DraftTable } from '../parts/draft-table.js';
import { Section } from '../parts/layout.js';
import { monthAddress, MonthFrame, useTrial, type MonthInHand } from '../parts/month-frame.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { CloseMonth, openItemsIn } from '../sections/close-month.js';
import { addressOfTotal, TrialFigures } from '../sections/trial-figures.js';
import { CHARGES, figure, KINDS, PLAN_KINDS } from '../words.js';

const ROWS_LISTED = 25;

type Total = Trial['totals'][number];

interface Sheet {
  readonly month: MonthInHand;
  readonly trial: Trial;
}

/** Adds up the totals that share a kind, or a plan. Each sum keeps the other fields of its first total. */
function summedBy(key: 'kind' | 'plan', totals: readonly Total[]): Total[] {
  const sums = new Map<string, Total>();
  for (const one of totals) {
    const sum = sums.get(one[key]);
    const both = (field: 'posting' | 'total' | 'previousTotal'): string =>
      sumAmounts([sum?.[field] ?? null, one[field]]);
    sums.set(one[key], {
      ...(sum ?? one),
      entries: (sum?.entries ?? 0) + one.entries,
      posting: both('posting'),
      total: both('total'),
      previousTotal: both('previousTotal'),
    });
  }
  return [...sums.values()];
}

function ByKind({ month, trial: { totals, period, previousPeriod, entries } }: Sheet): ReactNode {
  const hasMoney = ({ kind }: Total): boolean => kind in CHARGES && kind !== 'unrated';
  const drafts = ({ kind }: Total): string => monthAddress('/trial-entries', month, { kind });
  const totalIn = (one: Month, row: Total, value: string): ReactNode =>
    hasMoney(row) && <Amount value={value} to={addressOfTotal(month, one, row.kind)} />;
  return (
    <Section title="By kind">
      <Table
        label="By kind"
        rows={summedBy('kind', totals)}
        empty="Nothing is booked or due in these two months."
        columns={[
          ['Kind', ({ kind }) => KINDS[kind]],
          entries > 0 && [
            'Entries',
            (row) => row.entries > 0 && <Link to={drafts(row)}>{figure(row.entries)}</Link>,
            'figure',
          ],
          entries > 0 && [
            'To post',
            (row) => hasMoney(row) && row.entries > 0 && <Amount value={row.posting} to={drafts(row)} />,
            'figure',
          ],
          [period, (row) => totalIn(period, row, row.total), 'figure'],
          [previousPeriod, (row) => totalIn(previousPeriod, row, row.previousTotal), 'figure'],
          ['Change', (row) => hasMoney(row) && signed(less(row.total, row.previousTotal)), 'figure'],
        ]}
      />
    </Section>
  );
}

function ByPlan({ month, trial }: Sheet): ReactNode {
  if (trial.entries === 0) return null;
  return (
    <Section title="To post, by plan">
      <Table
        label="To post, by plan"
        rows={summedBy('plan', trial.totals).filter(({ entries }) => entries > 0)}
        columns={[
          ['Plan', ({ plan }) => PLAN_KINDS[plan]],
          ['Entries', ({ entries }) => figure(entries), 'figure'],
          [
            'Amount',
            ({ plan, posting }) => <Amount value={posting} to={monthAddress('/trial-entries', month, { plan })} />,
            'figure',
          ],
        ]}
      />
    </Section>
  );
}

function Movers({ month, trial: { movers, period, previousPeriod } }: Sheet): ReactNode {
  const totalIn = (one: Month, only: string, value: string): ReactNode => (
    <Amount value={value} to={addressOfTotal({ ...month, only }, one)} />
  );
  return (
    <Section title="Moved most">
      <Table
        label="Moved most"
        rows={movers}
        empty="No account's bill differs from the month before."
        columns={[
          ['Account', ({ accountId }) => <AccountLink id={accountId} withId />],
          [
            'Why',
            ({ reasons }) => reasons.map(({ label, change }) => `${label} ${signed(change)}`).join(' · '),
            'prose',
          ],
          [period, ({ accountId, total }) => totalIn(period, accountId, total), 'figure'],
          [
            previousPeriod,
            ({ accountId, previousTotal }) => totalIn(previousPeriod, accountId, previousTotal),
            'figure',
          ],
          [
            'Change',
            ({ accountId: account, change }) => (
              <Link to={addressOf('/changes', { account, period })}>{signed(change)}</Link>
            ),
            'figure',
          ],
        ]}
      />
    </Section>
  );
}

function Listed({
  title,
  list: { count, items },
  rest,
}: {
  title: string;
  list: Trial['penalties'];
  rest: ReactNode;
}): ReactNode {
  if (count === 0) return null;
  const shown = items.slice(0, ROWS_LISTED);
  return (
    <Section title={title}>
      <DraftTable label={title} entries={shown} />
      {shown.length < count && (
        <p className="quiet">
          The first {shown.length} of {figure(count)}. {rest}
        </p>
      )}
    </Section>
  );
}

function TrialSheet(sheet: Sheet): ReactNode {
  const { month, trial } = sheet;
  const open = openItemsIn(trial);
  const work = <Link to={addressOf('/work', { account: month.only })}>Open the work list</Link>;
  return (
    <>
      <TrialFigures {...sheet} />
      {open !== '' && (
        <p className="notice warning">
          Still open: {open}.{' '}
          {trial.unratedCircuits + trial.holds.count + trial.failed.length > 0 &&
            'The figures leave out what is unrated, held or cannot settle. '}
          {work}
        </p>
      )}
      <Table
        label="Accounts that cannot settle"
        rows={trial.failed}
        columns={[
          ['Account', ({ accountId }) => <AccountLink id={accountId} withId />],
          ['Why it cannot settle', ({ error }) => error, 'prose'],
        ]}
      />
      <div className={trial.entries > 0 ? 'side-by-side wide-first' : undefined}>
        <ByKind {...sheet} />
        <ByPlan {...sheet} />
      </div>
      <Movers {...sheet} />
      <Listed title="Penalties and liabilities" list={trial.penalties} rest="The table by kind leads to the others." />
      <Listed title="Rejected events" list={trial.rejected} rest={work} />
      <Listed title="Unrated charges" list={trial.unrated} rest={work} />
      <footer className="month-foot">
        <span className="quiet">
          {month.status === 'closed' ? 'This month is closed, and its figures are final.' : 'A trial writes nothing.'}
        </span>
        <CloseMonth {...sheet} />
      </footer>
    </>
  );
}

const TrialClose = ({ month }: { month: MonthInHand }): ReactNode => (
  <Loaded query={useTrial(month)}>{(trial) => <TrialSheet month={month} trial={trial} />}</Loaded>
);

export const TrialView = (): ReactNode => (
  <MonthFrame title="Trial close" within={{ 'Month end': '/month' }} hasSteps>
    {(month) => <TrialClose month={month} />}
  </MonthFrame>
);
