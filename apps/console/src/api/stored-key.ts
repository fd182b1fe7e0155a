import { addressOf } from '../address.js';

// The key is kept in session storage, so it is forgotten when the tab closes.
const ITEM = 'termledger-key';

export const storedKey = (): string | null => sessionStorage.getItem(ITEM);

export function storeKey(key: string | null): void {
  if (key === null) sessionStorage.removeItem(ITEM);
  else sessionStorage.setItem(ITEM, key);
}

/** Moves a `key` parameter out of the address and into session storage. Returns false if the address has none. */
export function takeKeyFromAddress(): boolean {
  const [path = '', query] = location.hash.split('?');
  const { key, ...params } = Object.fromEntries(new URLSearchParams(query));
  if (key === undefined) return false;
  storeKey(key);
  history.replaceState(null, '', addressOf(path, params));
  return true;
}
