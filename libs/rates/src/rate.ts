import type { Money } from '#money';

/** A version of the rate book. Edition 0 is the filed tables alone, and edition n adds the first n publications. */
export type Edition = number;

export interface Rate {
  readonly value: Money;
  /**
   * Where this amount first came from. A publication that repeats the amount keeps the source, so that nothing is
   * reposted.
   */
  readonly source: string;
  /** The edition whose row is in force. */
  readonly edition: Edition;
  readonly isAccountsOwn: boolean;
}
