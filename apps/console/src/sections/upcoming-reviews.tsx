import type { ReactNode } from 'react';
import type { UpcomingReviews } from '#billing';
import { sumAmounts } from '#money';
import { addressOf } from '../address.js';
import { useGet, useSession } from '../api/session.js';
import { dollars, figure, PLANS } from '../words.js';
import { AccountLink, Amount, Badge, PlanLink } from '../parts/cells.js';
import { Section } from '../parts/layout.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';

export function remedyOf({ unitsToAvoid }: { unitsToAvoid: number }): string | undefined {
  if (unitsToAvoid === 0) return undefined;
  return `${unitsToAvoid > 0 ? 'Add' : 'Take off'} ${figure(Math.abs(unitsToAvoid))}`;
}

function summaryOf({ count, items }: UpcomingReviews): string {
  const atRisk = dollars(sumAmounts(items.map(({ penalty }) => penalty?.amount ?? null)));
  return (
    `${atRisk} at risk${items.length < count ? ` in the first ${items.length} of ${figure(count)}` : ''}, ` +
    'if nothing changes'
  );
}

export function UpcomingReviewsSection({ account }: { account?: string }): ReactNode {
  const reviews = useGet<UpcomingReviews>('upcoming-reviews', { accountId: account, on: useSession().me.today });
  return (
    <Section title="Reviews coming up" aside={reviews.data?.count ? summaryOf(reviews.data) : undefined}>
      <Loaded query={reviews}>
        {({ items }) => (
          <Table
            label="Reviews coming up"
            rows={items}
            empty="No plan has a review ahead."
            columns={[
              ['Review', ({ on }) => on, 'date'],
              account === undefined && ['Account', ({ accountId }) => <AccountLink id={accountId} />],
              ['Plan', ({ accountId, planId }) => <PlanLink account={accountId} id={planId} />],
              ['Kind', ({ plan }) => PLANS[plan]],
              ['Forecast', ({ verdict }) => <Badge word={verdict} />],
              ['Commitment', ({ commitment }) => figure(commitment), 'figure'],
              ['Counted', ({ counted }) => figure(counted), 'figure'],
              ['Minimum', ({ minimum }) => figure(minimum), 'figure'],
              ['To avoid it', remedyOf, 'figure'],
              [
                'At risk',
                ({ penalty, accountId, planId }) =>
                  penalty && (
                    <Amount value={penalty.amount} to={addressOf('/plan', { account: accountId, plan: planId })} />
                  ),
                'figure',
              ],
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}
