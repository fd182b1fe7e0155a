import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { createContext, use } from 'react';
import type { KeyHolder, KeyRole } from '#billing';
import type { EventType } from '#contract';
import type { Params } from '../address.js';
import type { Client } from './client.js';

export type Me = KeyHolder & { readonly today: string };

export interface Session {
  readonly client: Client;
  readonly me: Me;
  readonly signOut: () => void;
}

/** These rights decide only what the console offers. The service checks every request itself. */
const RIGHTS = {
  read: ['finance', 'auditor', 'admin'],
  quote: ['finance', 'admin'],
  choose: ['finance', 'admin'],
  close: ['finance', 'admin'],
  adjust: ['finance', 'admin'],
  administer: ['admin'],
  audit: ['auditor', 'admin'],
  send: ['provisioning', 'finance', 'admin'],
} satisfies Record<string, KeyRole[]>;
export type Right = keyof typeof RIGHTS;

/** Keys and incidents concern all accounts, so a key that is limited to some may not administer. */
export const may = ({ role, accounts }: Me, right: Right): boolean =>
  RIGHTS[right].some((allowed) => allowed === role) && (right !== 'administer' || accounts === null);

const OF_FINANCE: readonly string[] = [
  'rates.published',
  'readings.chosen',
  'adjustment.posted',
  'charge.waived',
  'account.described',
  'finding.cleared',
] satisfies EventType[];

/** Whether the role may void or supersede an event of this type, as `sending-rights.ts` in `libs/billing` decides. */
export function mayMend({ role }: Me, type: string): boolean {
  if (type === 'event.voided') return false;
  return role === 'admin' || role === (OF_FINANCE.includes(type) ? 'finance' : 'provisioning');
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = use(SessionContext);
  if (!session) throw new Error('A view is outside the SessionGate');
  return session;
}

export function useGet<Answer>(path: string, query?: Params, enabled = true): UseQueryResult<Answer> {
  const { client } = useSession();
  return useQuery({ queryKey: [path, query], queryFn: () => client.get<Answer>(path, query), enabled });
}
