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

/** Each key gets its own cache, so that data fetched with one key is never shown to the holder of another. */
function SignedIn({ secret, onLeave, children }: SignedInProps): ReactNode {
  const [client] = useState(() => new Client(secret, ({ message }) => onLeave(message)));
  const cache = useMemo(() => {
    // Requests are sent even when the browser reports being offline, because the service may be on the same machine.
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

/** Shows the sign-in form until a key is given, and then shows its children. */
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
