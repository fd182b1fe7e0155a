import { useMutation } from '@tanstack/react-query';
import { useId, useState, type ReactNode } from 'react';
import type { Verdict } from '#audit';
import { useSession } from '../api/session.js';
import { Download } from '../parts/download.js';
import { Section } from '../parts/layout.js';
import { Failure, Waiting } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { counted, dollars, figure, rulesNamed } from '../words.js';

async function digestIn(file: File): Promise<unknown> {
  try {
    return JSON.parse(await file.text());
  } catch (cause) {
    throw new Error(`${file.name} is not a digest: it cannot be read as JSON.`, { cause });
  }
}

function Result({ accounts, events, entries, faults, differences }: Verdict): ReactNode {
  const checked = `${counted(accounts, 'account')}, ${counted(events, 'log row')} and ${counted(entries, 'entry', 'entries')}`;
  return (
    <>
      <p className={`notice ${faults.length === 0 ? 'good' : 'bad'}`} role="status">
        {faults.length === 0
          ? `Verified ${checked}. ` +
            `The chains are whole${differences.length === 0 ? ', and the ledger follows from the events' : ''}.`
          : `Found ${counted(faults.length, 'fault')} in ${checked}.`}
      </p>
      <Table
        label="Faults"
        rows={faults}
        columns={[
          ['Account', ({ accountId }) => accountId],
          ['Table', ({ table }) => table],
          ['First bad row', ({ sequence }) => sequence > 0 && figure(sequence), 'figure'],
          ['Fault', ({ reason }) => reason, 'prose'],
        ]}
      />
      <Table
        label="Billed differently under today's rules"
        rows={differences}
        columns={[
          ['Account', ({ accountId }) => accountId],
          ['Billed under', ({ billedUnder }) => rulesNamed(billedUnder)],
          ["Difference under today's rules", ({ total }) => dollars(total), 'figure'],
        ]}
      />
    </>
  );
}

/** Verifies the books of one account, or of all the accounts that the key may see. */
export function Verification({ account }: { account?: string }): ReactNode {
  const { client } = useSession();
  const id = useId();
  const [files, setFiles] = useState<File[]>([]);
  const scope = { accountId: account };
  const { mutate, isPending, error, data } = useMutation({
    mutationFn: async () =>
      client.post<Verdict>('verifications', { digests: await Promise.all(files.map(digestIn)) }, scope),
  });
  return (
    <Section title="Verify" aside="A removed tail or a rewritten chain shows only against a kept digest.">
      <div className="filters">
        <div className="field">
          <label htmlFor={id}>Kept digests</label>
          <input id={id} type="file" multiple onChange={({ target }) => setFiles([...(target.files ?? [])])} />
        </div>
        <button className="primary" onClick={() => isPending || mutate()}>
          Verify
        </button>
        <Download path="digest" query={scope} name="digest.json">
          Download digest
        </Download>
        <Download path="audit-bundle" query={scope} name="books.bundle">
          Download audit bundle
        </Download>
      </div>
      {isPending && <Waiting>Recomputing the ledger…</Waiting>}
      {error && <Failure error={error} />}
      {data && <Result {...data} />}
    </Section>
  );
}
