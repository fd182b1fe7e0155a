import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link, Navigate } from 'react-router';
import type { ClosingDates, Trial } from '#billing';
import { earlierOf, monthOf, type Month, type PlainDate } from '#calendar';
import { addressOf, useAddress, type Params } from '../address.js';
import { useGet, useSession } from '../api/session.js';
import { firstOpenPeriod, isPeriod, lastDayOf, periodAfter, periodBefore, periodName } from '../periods.js';
import { statusOf, type PeriodStatus } from '../periods.js';
import { Badge } from './cells.js';
import { Filters } from './filters.js';
import { Empty, Loaded } from './states.js';
import './month.css';

/** The period that a month-end view is about. */
export interface MonthInHand {
  readonly period: Month;
  readonly through: PlainDate;
  /** The one account to cover. Without it, the view covers all. */
  readonly only?: string;
  readonly status: PeriodStatus;
  readonly dates: ClosingDates;
}

/** The address of another month-end view, for the same period and accounts. */
export const monthAddress = (
  path: string,
  { period, only }: Pick<MonthInHand, 'period' | 'only'>,
  more?: Params,
): string => addressOf(path, { period, only, ...more });

export const useTrial = ({ through, only }: MonthInHand, enabled = true): UseQueryResult<Trial> =>
  useGet<Trial>('closes/trial', { through, accountId: only }, enabled);

export const NotAPeriod = ({ text }: { text: string }): ReactNode => (
  <Empty>The period must be a month such as 2024-01; found “{text}”.</Empty>
);

/** Links to the same view for the periods before and after. */
export function PeriodSteps({ period }: { period: Month }): ReactNode {
  const { changed } = useAddress();
  const [before, after] = [periodBefore(period), periodAfter(period)];
  return (
    <nav className="period-steps" aria-label="Months">
      <Link to={changed({ period: before, pages: null })}>← {periodName(before)}</Link>
      <Link to={changed({ period: after, pages: null })}>{periodName(after)} →</Link>
    </nav>
  );
}

/** This is the earliest open month. Before the first close it is the last month that has ended. */
function usualPeriod({ closedThrough }: ClosingDates, today: PlainDate): Month {
  if (closedThrough === null) return periodBefore(monthOf(today));
  return earlierOf(firstOpenPeriod(closedThrough), monthOf(today));
}

function Scope({ only }: { only?: string }): ReactNode {
  const { accounts } = useSession().me;
  const { changed } = useAddress();
  if (only === undefined) return null;
  if (accounts && accounts.length > 1) {
    const options = Object.fromEntries(accounts.map((id) => [id, id]));
    return <Filters fields={[{ name: 'only', label: 'Account', options, usual: only }]} />;
  }
  return (
    <p className="notice">
      For the account {only} alone.{' '}
      {!accounts && <Link to={changed({ only: null, pages: null })}>Show all accounts</Link>}
    </p>
  );
}

interface FrameProps {
  readonly title: string;
  /** The views above this one, as paths by name. */
  readonly within?: Readonly<Record<string, string>>;
  /** Adds links to the months before and after. */
  readonly hasSteps?: boolean;
  /** Makes the view cover all the accounts of the key, whatever the address says. */
  readonly coversAll?: boolean;
  readonly children: (month: MonthInHand) => ReactNode;
}

/** Shows the heading of a month-end view, and works out its period and accounts from the address. */
export function MonthFrame({ title, within = {}, hasSteps, coversAll, children }: FrameProps): ReactNode {
  const { me } = useSession();
  const { params, changed } = useAddress();
  // A key that is limited to some accounts tries and closes them one at a time.
  const only = coversAll ? undefined : (params.only ?? me.accounts?.[0]);
  const { period } = params;
  const closing = useGet<ClosingDates>('closes', { accountId: only });
  if (period !== undefined && !isPeriod(period)) return <NotAPeriod text={period} />;
  return (
    <Loaded query={closing}>
      {(dates) => {
        // The period goes into the address, so that the view stays on it once it is closed.
        if (period === undefined) return <Navigate replace to={changed({ period: usualPeriod(dates, me.today) })} />;
        const month = { period, through: lastDayOf(period), only, status: statusOf(period, dates), dates };
        return (
          <div className="month" key={`${period} ${only ?? ''}`}>
            <title>{`${title}, ${periodName(period)} · termledger`}</title>
            <nav className="trail" aria-label="Back">
              {Object.entries(within).map(([name, path]) => (
                <Link key={path} to={monthAddress(path, month)}>
                  {name}
                </Link>
              ))}
            </nav>
            <header className="heading">
              <h1>
                {title}: {periodName(period)}
              </h1>
              <Badge word={month.status} />
              {hasSteps && <PeriodSteps period={period} />}
            </header>
            <Scope only={only} />
            {children(month)}
          </div>
        );
      }}
    </Loaded>
  );
}
