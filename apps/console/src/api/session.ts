import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { createContext, use } from 'react';
import type { KeyHolder, KeyRole } from '#billing';
import type { Params } from '../address.js';
import type { Client } from './client.js';

export type Me = KeyHolder & { readonly today: string };

export interface Session {
  readonly client: Client;
  readonly me: Me;
  readonly signOut: () => void;
}

/** Only decides what to offer. The service checks every request itself. */
const RIGHTS = {
  read: ['finance', 'auditor', 'admin'],
  quote: ['finance', 'admin'],
  audit: ['auditor', 'admin'],
  send: ['provisioning', 'finance', 'admin'],
} satisfies Record<string, KeyRole[]>;
export type Right = keyof typeof RIGHTS;

export const may = ({ role }: Me, right: Right): boolean => RIGHTS[right].some((allowed) => allowed === role);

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
