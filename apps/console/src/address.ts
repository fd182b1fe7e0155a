/** A view keeps all its state in its address, so every view can be bookmarked or sent to a colleague. */
import { useLocation, useSearchParams } from 'react-router';

export type Params = Partial<Record<string, string | null>>;

/** In a request to the service, a list stands for a parameter that is repeated. */
export type Query = Partial<Record<string, string | null | readonly string[]>>;

/** Builds an address from a path and its parameters, leaving out those that are empty. */
export function addressOf(path: string, params: Query = {}): string {
  const given = Object.entries(params).flatMap(([name, values]) =>
    [values].flat().flatMap((value) => (value ? [[name, value]] : [])),
  );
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
