import { useQuery } from '@tanstack/react-query';
import { useId, useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Preview } from '#billing';
import type { Problem } from '#contract';
import type { Params } from '../address.js';
import { ApiError } from '../api/client.js';
import { useSend } from '../api/send.js';
import { may, useSession } from '../api/session.js';
import type { Receipt } from '../forms/event-form.js';
import { counted, figure } from '../words.js';
import { DialogButtons } from '../parts/dialog.js';
import { PreviewedEffect, Warnings } from '../parts/effect.js';
import type { Upload } from '../parts/file-drop.js';
import { Facts, Section } from '../parts/layout.js';
import { Failure, Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';

interface UploadProps {
  readonly upload: Upload;
  /** The options for parsing the file, such as its date order. */
  readonly options: Params;
}

const Problems = ({ problems }: { problems: readonly Problem[] }): ReactNode => (
  <>
    <p className="notice bad" role="alert">
      The file was refused: it has {counted(problems.length, 'problem')}. Nothing was stored.
    </p>
    {problems.some(({ message }) => /rates(Account|EffectiveOn)/.test(message)) && (
      <p>Under “The file holds”, choose “A rate table”, give its account and date, and apply them.</p>
    )}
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

function Recorded({ accepted, held = 0, warnings }: Receipt): ReactNode {
  const { me } = useSession();
  return (
    <>
      <p className="notice good" role="status">
        Recorded {counted(accepted, 'event')}.{' '}
        {accepted > 0 && 'A worker now corrects the closed months that they touch. '}
        {held > 0 && `Held ${counted(held, 'event')} for finance to release or discard. `}
        {may(me, 'read') && <Link to="/work">Open the work list</Link>}
      </p>
      <Warnings warnings={warnings} />
    </>
  );
}

function Sound({ preview, upload, options }: UploadProps & { preview: Preview }): ReactNode {
  const { accepted, duplicates, held = 0, accounts, isForAllAccounts, types } = preview;
  const { send, answer, error, isPending } = useSend<Receipt>('events');
  if (answer) return <Recorded {...answer} />;
  return (
    <>
      <div className="side-by-side">
        <Facts
          large
          facts={{
            'New events': figure(accepted + held),
            'Already stored': figure(duplicates),
            Accounts: isForAllAccounts ? 'All' : figure(accounts),
          }}
        />
        <Table
          label="Events by type"
          rows={types}
          columns={[
            ['Type', ({ type }) => type],
            ['In the file', ({ count }) => figure(count), 'figure'],
          ]}
        />
      </div>
      <PreviewedEffect preview={preview} events={upload.bytes} options={options} />
      {error && <Failure error={error} />}
      <DialogButtons>
        <button
          className="primary"
          disabled={accepted + held === 0 || isPending}
          onClick={() => send(upload.bytes, options)}
        >
          {isPending ? 'Recording…' : `Record ${counted(accepted + held, 'event')}`}
        </button>
      </DialogButtons>
    </>
  );
}

interface Answers {
  readonly sheet?: string;
  /** The sheets that the service listed. They are kept, so that the choice can be changed. */
  readonly sheets?: readonly string[];
  readonly keepsColumns?: boolean;
}

/** Offers the options that a refusal asks for. They belong to one file, so they are not kept in the address. */
function Questions(props: {
  problems: readonly Problem[];
  answers: Answers;
  onAnswer: (to: Answers) => void;
}): ReactNode {
  const { problems, answers, onAnswer } = props;
  const id = useId();
  const { sheet = '', sheets = problems.find(({ choices }) => choices)?.choices, keepsColumns } = answers;
  const asksOfColumns =
    keepsColumns !== undefined || problems.some(({ message }) => message.includes('keepUnknownColumns'));
  if (!sheets && !asksOfColumns) return null;
  return (
    <div className="filters">
      {sheets && (
        <div className="field">
          <label htmlFor={id}>Sheet</label>
          <select id={id} value={sheet} onChange={({ target }) => onAnswer({ sheets, sheet: target.value })}>
            <option value="" disabled>
              Choose one
            </option>
            {sheets.map((name) => (
              <option key={name} value={name}>
                {name}
              </option>
            ))}
          </select>
        </div>
      )}
      {asksOfColumns && (
        <label className="tick">
          <input
            type="checkbox"
            checked={keepsColumns ?? false}
            onChange={({ target }) => onAnswer({ ...answers, keepsColumns: target.checked })}
          />
          Keep unknown columns with each event
        </label>
      )}
    </div>
  );
}

/** Shows a file's problems by row. If it has none, shows what it would change, with a button to store it. */
export function ImportPreview({ upload, options: given }: UploadProps): ReactNode {
  const { client } = useSession();
  const [answers, setAnswers] = useState<Answers>({});
  const options = {
    ...given,
    sheet: answers.sheet,
    keepUnknownColumns: answers.keepsColumns === true ? 'true' : undefined,
  };
  const preview = useQuery({
    queryKey: ['previews', upload.takenAt, options],
    queryFn: () => client.post<Preview>('previews', upload.bytes, options),
    // Recording the file refreshes other queries, but its preview must stay what the user agreed to.
    staleTime: 'static',
    gcTime: 0,
  });
  const problems = preview.error instanceof ApiError ? preview.error.problems : [];
  return (
    <Section title={upload.name}>
      <Questions problems={problems} answers={answers} onAnswer={setAnswers} />
      {problems.some(({ choices }) => choices) ? (
        <p className="notice warning" role="status">
          This workbook has tables on several sheets. Choose the one to import.
        </p>
      ) : problems.length > 0 ? (
        <Problems problems={problems} />
      ) : (
        <Loaded query={preview}>
          {(found) => <Sound key={JSON.stringify(options)} upload={upload} options={options} preview={found} />}
        </Loaded>
      )}
    </Section>
  );
}
