import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { AccountSummary } from '#billing';
import { AccountActions } from '../actions/adjust.js';
import { addressOf, useAddress } from '../address.js';
import { accountPath } from '../api/client.js';
import { may, useGet, useSession, type Right } from '../api/session.js';
import { counted } from '../words.js';
import { Heading } from './layout.js';
import { Empty, Loaded } from './states.js';

const TABS = {
  Plans: ['/account', 'read'],
  Circuits: ['/circuits', 'read'],
  Statement: ['/statement', 'read'],
  Changes: ['/changes', 'read'],
  Ledger: ['/ledger', 'read'],
  Reconcile: ['/reconcile', 'read'],
  'What-if': ['/what-if', 'quote'],
  Rates: ['/rates', 'read'],
  Readings: ['/readings', 'read'],
  Events: ['/events', 'read'],
  Audit: ['/audit', 'audit'],
} satisfies Record<string, [path: string, right: Right]>;

/** `asOf` is the day that views of posted entries start from: the closing date, or today before the first close. */
export type OpenAccount = AccountSummary & { readonly asOf: string };

export const planOptions = ({ plans }: AccountSummary): Record<string, string> =>
  Object.fromEntries(plans.map(({ planId }) => [planId, planId]));

function describe({ accountId, name, closedThrough, circuits }: AccountSummary): string {
  const state =
    closedThrough === null ? 'Not closed yet' : `Closed through ${closedThrough} · ${counted(circuits, 'circuit')}`;
  return name === null ? state : `${accountId} · ${state}`;
}

interface FrameProps {
  readonly tab: keyof typeof TABS;
  /** Names the browser's tab, if the view lies below one of the account's tabs. */
  readonly title?: string;
  readonly children: (account: OpenAccount) => ReactNode;
}

/** Shows the heading and tabs of the account that the address names, above the current tab's content. */
export function AccountFrame({ tab, title = tab, children }: FrameProps): ReactNode {
  const { me } = useSession();
  const { account = '' } = useAddress().params;
  const summary = useGet<AccountSummary>(accountPath(account), undefined, account !== '');
  if (account === '') return <Empty>The address names no account.</Empty>;
  return (
    <>
      <Heading
        title={summary.data?.name ?? account}
        tab={title}
        actions={summary.data && <AccountActions accountId={account} closedThrough={summary.data.closedThrough} />}
        aside={summary.data && describe(summary.data)}
      />
      <nav className="tabs" aria-label="Account">
        {Object.entries(TABS).map(
          ([name, [path, right]]) =>
            may(me, right) && (
              <Link key={name} to={addressOf(path, { account })} aria-current={name === tab ? 'page' : undefined}>
                {name}
              </Link>
            ),
        )}
      </nav>
      <Loaded query={summary}>{(found) => children({ ...found, asOf: found.closedThrough ?? me.today })}</Loaded>
    </>
  );
}
