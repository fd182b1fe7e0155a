import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Query } from '../address.js';
import { useSession } from '../api/session.js';
import { Failure } from './states.js';

interface DownloadProps {
  readonly path: string;
  readonly query: Query;
  readonly name: string;
  /** A file to post with the request. */
  readonly body?: Blob;
  /** The button's name for a screen reader, where its text is not enough. */
  readonly label?: string;
  readonly children: ReactNode;
}

/** A download is a button and not a link, because a link cannot send the key in a header. */
export function Download({ path, query, name, body, label, children }: DownloadProps): ReactNode {
  const { client } = useSession();
  const { mutate, isPending, error } = useMutation({ mutationFn: () => client.download(path, query, name, body) });
  return (
    <>
      <button type="button" aria-label={label} disabled={isPending} onClick={() => mutate()}>
        {isPending ? 'Downloading…' : children}
      </button>
      {error && <Failure error={error} />}
    </>
  );
}

/** Offers one list in both formats. `name` has no extension. */
export const ListDownloads = ({
  path,
  query,
  name,
  lead = 'Download',
}: Pick<DownloadProps, 'path' | 'query' | 'name'> & { lead?: string }): ReactNode =>
  Object.entries({ csv: 'CSV', xlsx: 'Excel' }).map(([format, text]) => (
    <Download key={format} path={path} query={{ ...query, format }} name={`${name}.${format}`}>
      {lead} {text}
    </Download>
  ));
