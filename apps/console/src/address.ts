/** All that a view shows follows from its address, so every view can be bookmarked or sent to a colleague. */
import { useLocation, useSearchParams } from 'react-router';

export type Params = Partial<Record<string, string | null>>;

/** Empty values are left out. */
export function addressOf(path: string, params: Params = {}): string {
  const given = Object.entries(params).filter((pair): pair is [string, string] => Boolean(pair[1]));
  return given.length === 0 ? path : `${path}?${new URLSearchParams(given).toString()}`;
}

export interface Address {
  readonly params: Partial<Record<string, string>>;
  /** The address of the same view with some parameters changed. */
  readonly changed: (changes: Params) => string;
}

export function useAddress(): Address {
  const { pathname } = useLocation();
  const params = Object.fromEntries(useSearchParams()[0]);
  return { params, changed: (changes) => addressOf(pathname, { ...params, ...changes }) };
}
