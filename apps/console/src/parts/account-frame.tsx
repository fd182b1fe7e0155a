import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { AccountSummary } from '#billing';
import { addressOf, useAddress } from '../address.js';
import { accountPath } from '../api/client.js';
import { may, useGet, useSession, type Right } from '../api/session.js';
import { counted } from '../words.js';
import { Heading } from './layout.js';
import { Empty, Loaded } from './states.js';

const TABS = {
  Plans: ['/account', 'read'],
  Statement: ['/statement', 'read'],
  Ledger: ['/ledger', 'read'],
  'What-if': ['/what-if', 'quote'],
  Audit: ['/audit', 'audit'],
} satisfies Record<string, [path: string, right: Right]>;

/** `asOf` is the day that views start from: the closing date, or today before the first close. */
export type OpenAccount = AccountSummary & { readonly asOf: string };

export const planOptions = ({ plans }: AccountSummary): Record<string, string> =>
  Object.fromEntries(plans.map(({ planId }) => [planId, planId]));

const describe = ({ closedThrough, circuits }: AccountSummary): string =>
  closedThrough === null ? 'Not closed yet' : `Closed through ${closedThrough} · ${counted(circuits, 'circuit')}`;

interface FrameProps {
  readonly tab: keyof typeof TABS;
  readonly children: (account: OpenAccount) => ReactNode;
}

/** The heading and tabs of the account in the address. */
export function AccountFrame({ tab, children }: FrameProps): ReactNode {
  const { me } = useSession();
  const { account = '' } = useAddress().params;
  const summary = useGet<AccountSummary>(accountPath(account), undefined, account !== '');
  if (account === '') return <Empty>The address names no account.</Empty>;
  return (
    <>
      <Heading title={account} aside={summary.data && describe(summary.data)} />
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
