import type { ReactNode } from 'react';
import { AccountFrame } from '../parts/account-frame.js';
import { BilledByMonth } from '../sections/billed-by-month.js';
import { Section } from '../parts/layout.js';
import { PlansTable } from '../parts/plans-table.js';
import { Empty } from '../parts/states.js';
import { UpcomingReviewsSection } from '../sections/upcoming-reviews.js';
import { WorkListSection } from '../sections/work-list.js';

export const AccountView = (): ReactNode => (
  <AccountFrame tab="Plans">
    {({ accountId, plans, closedThrough }) => (
      <>
        {closedThrough === null ? (
          <Empty>Plans and amounts appear once the account's books have been closed.</Empty>
        ) : (
          <Section title="Plans">
            <PlansTable account={accountId} plans={plans} />
          </Section>
        )}
        <UpcomingReviewsSection account={accountId} />
        {closedThrough !== null && <BilledByMonth account={accountId} lastDay={closedThrough} />}
        <WorkListSection account={accountId} />
      </>
    )}
  </AccountFrame>
);
