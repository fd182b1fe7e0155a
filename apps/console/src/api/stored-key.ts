import { addressOf } from '../address.js';

// In the tab's own storage, which ends with it.
const ITEM = 'termledger-key';

export const storedKey = (): string | null => sessionStorage.getItem(ITEM);

export function storeKey(key: string | null): void {
  if (key === null) sessionStorage.removeItem(ITEM);
  else sessionStorage.setItem(ITEM, key);
}

/** Moves a link's `key` out of the address and into the storage. False if there was none. */
export function takeKeyFromAddress(): boolean {
  const [path = '', query] = location.hash.split('?');
  const { key, ...params } = Object.fromEntries(new URLSearchParams(query));
  if (key === undefined) return false;
  storeKey(key);
  history.replaceState(null, '', addressOf(path, params));
  return true;
}
