import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { groupThousands } from '#money';
import { addressOf, useAddress } from '../address.js';

/** A sum links, by `to`, to the entries behind it. */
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

export const Corrects = ({ reverses, replaces }: Record<'reverses' | 'replaces', string | null>): ReactNode =>
  (reverses && <EntryLink id={reverses}>reverses {numberOf(reverses)}</EntryLink>) ??
  (replaces && <EntryLink id={replaces}>replaces {numberOf(replaces)}</EntryLink>);

export const AccountLink = ({ id }: { id: string }): ReactNode => (
  <Link to={addressOf('/account', { account: id })}>{id}</Link>
);

export const PlanLink = ({ account, id }: { account: string; id: string | null }): ReactNode =>
  id && <Link to={addressOf('/plan', { account, plan: id })}>{id}</Link>;

export const CircuitLink = ({ account, id }: { account: string; id: string | null }): ReactNode =>
  id && <Link to={addressOf('/ledger', { account, circuit: id })}>{id}</Link>;

const TONES: Partial<Record<string, string>> = {
  met: 'good',
  active: 'good',
  closed: 'good',
  shortfall: 'bad',
  voided: 'bad',
  over: 'warning',
  grace: 'warning',
  open: 'warning',
};

export const Badge = ({ word }: { word: string }): ReactNode => (
  <span className={`badge ${TONES[word] ?? ''}`}>{word}</span>
);
