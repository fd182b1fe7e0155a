import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { AccountSummary } from '#billing';
import { groupThousands } from '#money';
import { addressOf, useAddress } from '../address.js';
import { accountPath } from '../api/client.js';
import { may, useGet, useSession } from '../api/session.js';
import { describeKeys } from '../words.js';

/** Shows an amount. With `to`, the amount is a link to the view that explains it. */
export function Amount({ value, to }: { value: string | null; to?: string }): ReactNode {
  const text = value === null ? 'unrated' : groupThousands(value);
  return to === undefined ? text : <Link to={to}>{text}</Link>;
}

/** Opens an entry's explanation over the present view. */
export function EntryLink({ id, children = id }: { id: string; children?: ReactNode }): ReactNode {
  return <Link to={useAddress().changed({ entry: id })}>{children}</Link>;
}

export const EntryAmount = ({ id, value }: { id: string; value: string | null }): ReactNode => (
  <EntryLink id={id}>{value === null ? 'why' : groupThousands(value)}</EntryLink>
);

const numberOf = (entryId: string): string => `#${entryId.slice(entryId.lastIndexOf(':') + 1)}`;

type Links = Record<'reverses' | 'replaces', string | null> & { readonly reversedBy?: string | null };

export const isCorrected = ({ reverses, replaces, reversedBy }: Links): boolean =>
  Boolean(reverses ?? replaces ?? reversedBy);

export const isReversed = ({ reversedBy }: Links): boolean => Boolean(reversedBy);

export const Corrects = ({ reverses, replaces, reversedBy }: Links): ReactNode => (
  <>
    {reverses && <EntryLink id={reverses}>reverses {numberOf(reverses)}</EntryLink>}
    {replaces && <EntryLink id={replaces}>replaces {numberOf(replaces)}</EntryLink>}
    {reversedBy && (
      <div className="badge warning">
        <EntryLink id={reversedBy}>reversed by {numberOf(reversedBy)}</EntryLink>
      </div>
    )}
  </>
);

/** Shows the customer's name, or the id if it has none. A `name` that is left out is looked up. */
export function AccountLink({ id, name, withId }: { id: string; name?: string | null; withId?: boolean }): ReactNode {
  const isLookedUp = may(useSession().me, 'read') && name === undefined && id !== '*';
  const { data } = useGet<AccountSummary>(accountPath(id), undefined, isLookedUp);
  const shown = (isLookedUp ? data?.name : name) ?? id;
  return (
    <Link to={addressOf('/account', { account: id })} title={id}>
      {shown}
      {withId && shown !== id && <span className="quiet"> {id}</span>}
    </Link>
  );
}

/** Links to the account that an event belongs to, which may be `*`. */
export const OwnerLink = ({ id }: { id: string }): ReactNode =>
  id === '*' ? <Link to="/events">All accounts</Link> : <AccountLink id={id} />;

export const PlanLink = ({ account, id }: { account: string; id: string | null }): ReactNode =>
  id && <Link to={addressOf('/plan', { account, plan: id })}>{id}</Link>;

export const CircuitLink = ({ account, id }: { account: string; id: string | null }): ReactNode =>
  id && <Link to={addressOf('/ledger', { account, circuit: id })}>{id}</Link>;

const TONES: Partial<Record<string, string>> = {
  met: 'good',
  active: 'good',
  closed: 'good',
  'in force': 'good',
  shortfall: 'bad',
  voided: 'bad',
  over: 'warning',
  grace: 'warning',
  open: 'warning',
};

export const Badge = ({ word }: { word: string }): ReactNode => (
  <span className={`badge ${TONES[word] ?? ''}`}>{word}</span>
);

const SHOWN_ELSEWHERE = ['id', 'type', 'accountId', 'effectiveOn', 'through'];

/** Shows an event's simple fields on one line, which expands to the whole event as JSON. */
export function EventFields({ event }: { event: object }): ReactNode {
  const plain = Object.entries(event).filter(
    ([name, value]) => typeof value !== 'object' && !SHOWN_ELSEWHERE.includes(name),
  );
  if (plain.length === 0) return null;
  return (
    <details>
      <summary>{describeKeys(Object.fromEntries(plain))}</summary>
      <pre>{JSON.stringify(event, null, 2)}</pre>
    </details>
  );
}
