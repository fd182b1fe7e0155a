import type { ReactNode } from 'react';
import { AccountActions } from '../actions/adjust.js';
import { useAddress } from '../address.js';
import { AccountFrame } from '../parts/account-frame.js';
import { Heading } from '../parts/layout.js';
import { EventHistory } from '../sections/event-history.js';

/** Lists an account's events, where they are corrected and voided. Account `*` has those that hold for all. */
export function EventsView(): ReactNode {
  const { account = '*' } = useAddress().params;
  if (account !== '*') return <AccountFrame tab="Events">{() => <EventHistory account={account} />}</AccountFrame>;
  return (
    <>
      <Heading title="The carrier" actions={<AccountActions accountId="*" />} />
      <EventHistory account="*" />
    </>
  );
}
