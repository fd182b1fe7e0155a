import { QueryClient, QueryClientProvider, useQuery } from '@tanstack/react-query';
import { useMemo, useState, type ReactNode } from 'react';
import { Client } from './api/client.js';
import { SessionContext, type Me } from './api/session.js';
import { storedKey, storeKey } from './api/stored-key.js';
import { Loaded } from './parts/states.js';
import { SignIn } from './views/sign-in.js';

const FRESH_MS = 10_000;

interface SignedInProps {
  readonly secret: string;
  readonly onLeave: (reason?: string) => void;
  readonly children: ReactNode;
}

/** Each key has a cache of its own, so that nothing read with one is shown to the next. */
function SignedIn({ secret, onLeave, children }: SignedInProps): ReactNode {
  const [client] = useState(() => new Client(secret, ({ message }) => onLeave(message)));
  const cache = useMemo(() => {
    // The browser's idea of being offline says nothing about a service on the same machine.
    const queries = { retry: false, staleTime: FRESH_MS, refetchOnWindowFocus: false, networkMode: 'always' } as const;
    return new QueryClient({ defaultOptions: { queries, mutations: { networkMode: 'always' } } });
  }, []);
  const holder = useQuery({ queryKey: ['me'], queryFn: () => client.get<Me>('me') }, cache);
  return (
    <QueryClientProvider client={cache}>
      <Loaded query={holder}>
        {(me) => <SessionContext value={{ client, me, signOut: () => onLeave() }}>{children}</SessionContext>}
      </Loaded>
    </QueryClientProvider>
  );
}

/** Shows its children to the holder of a key. */
export function SessionGate({ children }: { children: ReactNode }): ReactNode {
  const [secret, setSecret] = useState(storedKey);
  const [refusal, setRefusal] = useState<string>();

  function change(key: string | null, reason?: string): void {
    storeKey(key);
    setSecret(key);
    setRefusal(reason);
  }

  if (secret === null) return <SignIn refusal={refusal} onKey={change} />;
  return (
    <SignedIn key={secret} secret={secret} onLeave={(reason) => change(null, reason)}>
      {children}
    </SignedIn>
  );
}
