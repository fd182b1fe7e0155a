/** The parts that set one period's amounts against another's. */
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { fromCents, groupThousands, negate, sumAmounts, toCents } from '#money';
import { dollars } from '../words.js';
import './month.css';

export const less = (amount: string, other: string): string => sumAmounts([amount, negate(other)]);

const plusFor = (amount: string): string => (toCents(amount) > 0n ? '+' : '');

/** Formats a change for a table, with its sign. */
export const signed = (change: string): string => plusFor(change) + groupThousands(change);

export const signedDollars = (change: string): string => plusFor(change) + dollars(change);

/** Gives the change as a percentage, to one decimal. There is none of a base that is zero or a credit. */
export function percentChange(now: string, before: string): string | undefined {
  const [change, base] = [toCents(less(now, before)), toCents(before)];
  if (base <= 0n || change === 0n) return undefined;
  const tenths = ((change < 0n ? -change : change) * 2000n + base) / (2n * base);
  return `${change < 0n ? 'Down' : 'Up'} ${groupThousands(fromCents(tenths * 10n)).slice(0, -1)}%`;
}

interface CardProps {
  readonly label: string;
  readonly value: string;
  /** The view that explains the value. */
  readonly to?: string;
  readonly note?: ReactNode;
  /** Marks a value that is a few words in place of an amount. */
  readonly isBlank?: boolean;
}

export const Card = ({ label, value, to, note, isBlank }: CardProps): ReactNode => (
  <div>
    <dt>{label}</dt>
    <dd className={isBlank ? 'value quiet' : 'value'}>{to === undefined ? value : <Link to={to}>{value}</Link>}</dd>
    {note && <dd className="quiet">{note}</dd>}
  </div>
);

export const Cards = ({ children }: { children: ReactNode }): ReactNode => <dl className="figure-cards">{children}</dl>;

export const ChangeCard = ({ now, before, to }: { now: string; before: string; to?: string }): ReactNode => (
  <Card label="Change" to={to} value={signedDollars(less(now, before))} note={percentChange(now, before)} />
);
