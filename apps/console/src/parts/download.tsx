import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Params } from '../address.js';
import { useSession } from '../api/session.js';
import { Failure } from './states.js';

interface DownloadProps {
  readonly path: string;
  readonly query: Params;
  readonly name: string;
  readonly children: ReactNode;
}

/** A button, since a link could not carry the key. */
export function Download({ path, query, name, children }: DownloadProps): ReactNode {
  const { client } = useSession();
  const { mutate, isPending, error } = useMutation({ mutationFn: () => client.download(path, query, name) });
  return (
    <>
      <button type="button" disabled={isPending} onClick={() => mutate()}>
        {isPending ? 'Downloading…' : children}
      </button>
      {error && <Failure error={error} />}
    </>
  );
}
