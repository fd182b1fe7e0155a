import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { ClosingDates, Totals } from '#billing';
import { monthOf, type Month } from '#calendar';
import type { EntryKind } from '#contract';
import { sumAmounts } from '#money';
import { addressOf } from '../address.js';
import { useGet, useSession } from '../api/session.js';
import { Amount } from '../parts/cells.js';
import { Card, Cards, ChangeCard, less, signed } from '../parts/comparison.js';
import { Section } from '../parts/layout.js';
import { Empty, Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { firstOpenPeriod, periodAfter, periodBefore, periodName, statusOf } from '../periods.js';
import { dollars, KINDS } from '../words.js';

interface Books {
  readonly period: Month;
  readonly dates: ClosingDates;
  readonly account?: string;
}

/** The totals by plan are used because they leave out the entries that carry no money. */
type Booked = Totals['byPlan'];

const useBooked = ({ period, account }: Books): UseQueryResult<Totals> =>
  useGet<Totals>('totals', { from: periodBefore(period), to: periodAfter(period), accountId: account });

/** Adds up a period, or one kind in it. The answer is undefined if no such entry is booked. */
function sumOf(booked: Booked, period: Month, kind?: string): string | undefined {
  const rows = booked.filter((row) => row.period === period && (kind === undefined || row.kind === kind));
  return rows.length === 0 ? undefined : sumAmounts(rows.map(({ amount }) => amount));
}

function BilledCard({ booked, period, dates, account }: Books & { booked: Booked }): ReactNode {
  const [label, total] = [periodName(period), sumOf(booked, period)];
  const isClosed = statusOf(period, dates) === 'closed';
  if (total === undefined) return <Card label={label} value={isClosed ? 'Nothing billed' : 'Not billed yet'} isBlank />;
  const note = isClosed ? 'Closed' : 'So far: not every account is closed';
  return <Card label={label} value={dollars(total)} to={addressOf('/ledger', { account, period })} note={note} />;
}

function UnbilledCard({ booked, period }: { booked: Booked; period: Month }): ReactNode {
  const soFar = sumOf(booked, period);
  const note = (
    <>
      {soFar !== undefined && (
        <>
          <Link to={addressOf('/ledger', { period })}>{dollars(soFar)}</Link> booked so far ·{' '}
        </>
      )}
      <Link to={addressOf('/month', { period })}>Month end →</Link>
    </>
  );
  return <Card label={periodName(period)} value="Not billed yet" isBlank note={note} />;
}

function Figures({ booked, children, ...books }: Books & { booked: Booked; children?: ReactNode }): ReactNode {
  const previous = periodBefore(books.period);
  const [now, before] = [sumOf(booked, books.period), sumOf(booked, previous)];
  return (
    <Cards>
      <BilledCard {...books} booked={booked} />
      <BilledCard {...books} booked={booked} period={previous} />
      {now !== undefined && before !== undefined && (
        <ChangeCard now={now} before={before} to={addressOf('/trial', { period: books.period, only: books.account })} />
      )}
      {children}
    </Cards>
  );
}

/** Shows what is booked in a period, beside the period before. */
export function BookedFigures(books: Books): ReactNode {
  return <Loaded query={useBooked(books)}>{({ byPlan }) => <Figures {...books} booked={byPlan} />}</Loaded>;
}

function ByKind({ booked, period }: { booked: Booked; period: Month }): ReactNode {
  const previous = periodBefore(period);
  const kinds = (Object.keys(KINDS) as EntryKind[]).filter(
    (kind) => sumOf(booked, period, kind) ?? sumOf(booked, previous, kind),
  );
  const amountIn = (one: Month, kind: string): ReactNode => {
    const sum = sumOf(booked, one, kind);
    return sum === undefined ? '–' : <Amount value={sum} to={addressOf('/ledger', { period: one, kind })} />;
  };
  const changeIn = (kind: string): string =>
    signed(less(sumOf(booked, period, kind) ?? '0.00', sumOf(booked, previous, kind) ?? '0.00'));
  return (
    <Table
      label="By kind"
      rows={kinds}
      columns={[
        ['Kind', (kind) => KINDS[kind]],
        [period, (kind) => amountIn(period, kind), 'figure'],
        [previous, (kind) => amountIn(previous, kind), 'figure'],
        ['Change', changeIn, 'figure'],
      ]}
    />
  );
}

function LatestMonth(books: Books): ReactNode {
  const next = periodAfter(books.period);
  const hasBegun = next <= monthOf(useSession().me.today);
  return (
    <Loaded query={useBooked(books)}>
      {({ byPlan }) => (
        <>
          <Figures {...books} booked={byPlan}>
            {hasBegun && <UnbilledCard booked={byPlan} period={next} />}
          </Figures>
          <div className="by-kind">
            <ByKind booked={byPlan} period={books.period} />
          </div>
        </>
      )}
    </Loaded>
  );
}

/** Sets the latest month that is billed in full against the one before, since part of a month would mislead. */
export function MonthAgainstLast(): ReactNode {
  return (
    <Section title="The latest bill" aside="against the month before">
      <Loaded query={useGet<ClosingDates>('closes')}>
        {(dates) => {
          const through = dates.closedThrough ?? dates.furthest;
          return through === null ? (
            <Empty>
              No month is billed yet. <Link to="/month">Month end</Link> leads through the first.
            </Empty>
          ) : (
            <LatestMonth period={periodBefore(firstOpenPeriod(through))} dates={dates} />
          );
        }}
      </Loaded>
    </Section>
  );
}
