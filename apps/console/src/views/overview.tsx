import type { ReactNode } from 'react';
import { useSession } from '../api/session.js';
import { BilledByMonth } from '../sections/billed-by-month.js';
import { MonthAgainstLast } from '../sections/month-against-last.js';
import { Heading } from '../parts/layout.js';
import { UpcomingReviewsSection } from '../sections/upcoming-reviews.js';
import { WorkListSection } from '../sections/work-list.js';
import { counted } from '../words.js';

export function OverviewView(): ReactNode {
  const { accounts, today } = useSession().me;
  return (
    <>
      <Heading
        title="Overview"
        aside={accounts ? `This key's ${counted(accounts.length, 'account')}` : 'All accounts'}
      />
      <MonthAgainstLast />
      <BilledByMonth lastDay={today} />
      <UpcomingReviewsSection />
      <WorkListSection />
    </>
  );
}
