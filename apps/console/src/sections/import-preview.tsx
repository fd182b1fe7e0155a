import { useMutation, useQuery, useQueryClient, type UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Preview } from '#billing';
import type { Problem } from '#contract';
import type { Quote } from '#outlook';
import type { Params } from '../address.js';
import { ApiError } from '../api/client.js';
import { may, useSession } from '../api/session.js';
import { counted, figure } from '../words.js';
import { Difference } from '../parts/difference.js';
import { Facts, Section } from '../parts/layout.js';
import { Empty, Failure, Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';

const CHANGES_OF_EACH_KIND = '25';

export interface Upload {
  readonly name: string;
  readonly bytes: Blob;
  /** Tells two uploads of one name apart. */
  readonly takenAt: number;
}

interface UploadProps {
  readonly upload: Upload;
  /** How to read it. */
  readonly options: Params;
}

function useAnswer<Answer>(path: string, { upload, options }: UploadProps): UseQueryResult<Answer> {
  const { client } = useSession();
  return useQuery({
    queryKey: [path, upload.takenAt, options],
    queryFn: () => client.post<Answer>(path, upload.bytes, options),
    gcTime: 0,
  });
}

const Problems = ({ problems }: { problems: readonly Problem[] }): ReactNode => (
  <>
    <p className="notice bad" role="alert">
      The file has {counted(problems.length, 'problem')}. Nothing was stored.
    </p>
    <Table
      label="Problems"
      rows={problems}
      columns={[
        ['Where', ({ where }) => where?.replace(/^body(, )?/, ''), 'date'],
        ['Event', ({ eventId }) => eventId],
        ['Field', ({ field }) => field],
        ['Problem', ({ message }) => message, 'prose'],
      ]}
    />
  </>
);

function Effect({ upload, options }: UploadProps): ReactNode {
  const quote = useAnswer<Quote>('quotes', { upload, options: { ...options, limit: CHANGES_OF_EACH_KIND } });
  return <Loaded query={quote}>{(found) => <Difference quote={found} />}</Loaded>;
}

function Sound({ preview, ...props }: UploadProps & { preview: Preview }): ReactNode {
  const { client, me } = useSession();
  const cache = useQueryClient();
  const { accepted, duplicates, accounts, types } = preview;
  const storing = useMutation({
    mutationFn: () => client.post<Pick<Preview, 'accepted'>>('events', props.upload.bytes, props.options),
    onSuccess: () => cache.invalidateQueries({ refetchType: 'none' }),
  });
  if (storing.isSuccess) {
    return (
      <p className="notice good" role="status">
        Stored {counted(storing.data.accepted, 'event')}. A worker now corrects the closed months that they touch.
      </p>
    );
  }
  return (
    <>
      <div className="side-by-side">
        <div>
          <Facts
            large
            facts={{ 'New events': figure(accepted), 'Already stored': figure(duplicates), Accounts: figure(accounts) }}
          />
          <button className="primary" disabled={accepted === 0 || storing.isPending} onClick={() => storing.mutate()}>
            {storing.isPending ? 'Storing…' : `Store ${counted(accepted, 'event')}`}
          </button>
        </div>
        <Table
          label="Events by type"
          rows={types}
          columns={[
            ['Type', ({ type }) => type],
            ['In the file', ({ count }) => figure(count), 'figure'],
          ]}
        />
      </div>
      {storing.error && <Failure error={storing.error} />}
      {!may(me, 'quote') ? (
        <Empty>A key with the role finance or admin also sees the effect in dollars.</Empty>
      ) : preview.isForAllAccounts ? (
        <Empty>The file has rates for all accounts. Their effect in dollars is not worked out beforehand.</Empty>
      ) : (
        <Effect {...props} />
      )}
    </>
  );
}

/** A file's problems by row, or else what it would do, and the button that stores it. */
export function ImportPreview(props: UploadProps): ReactNode {
  const preview = useAnswer<Preview>('previews', props);
  const problems = preview.error instanceof ApiError ? preview.error.problems : [];
  return (
    <Section title={props.upload.name}>
      {problems.length > 0 ? (
        <Problems problems={problems} />
      ) : (
        <Loaded query={preview}>{(found) => <Sound {...props} preview={found} />}</Loaded>
      )}
    </Section>
  );
}
