import type { ReactNode } from 'react';
import { useAddress } from '../address.js';
import { useSession } from '../api/session.js';
import { AccountFrame } from '../parts/account-frame.js';
import { EventHistory } from '../sections/event-history.js';
import { Heading } from '../parts/layout.js';
import { ReplaySection } from '../sections/replay.js';
import { Verification } from '../sections/verification.js';

export function AuditView(): ReactNode {
  const { me } = useSession();
  if (useAddress().params.account === undefined) {
    return (
      <>
        <Heading title="Audit" aside="An account's Audit tab has its events, and its books as known at any time." />
        <Verification />
        {me.accounts === null && <EventHistory account="*" />}
      </>
    );
  }
  return (
    <AccountFrame tab="Audit">
      {(account) => (
        <>
          <Verification key={account.accountId} account={account.accountId} />
          <ReplaySection account={account} />
          <EventHistory account={account.accountId} replays />
        </>
      )}
    </AccountFrame>
  );
}
