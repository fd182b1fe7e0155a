import { useState, type ReactNode } from 'react';
import type { KeyHolder, KeyRole } from '#billing';
import { Decision } from '../actions/remedies.js';
import { useSend } from '../api/send.js';
import { useGet, useSession } from '../api/session.js';
import { Fields } from '../forms/fields.js';
import { Refusal } from '../forms/refusal.js';
import { valuesOf, type Drafts, type Schema } from '../forms/schema.js';
import { Badge } from '../parts/cells.js';
import { DialogButtons } from '../parts/dialog.js';
import { Action, Done, Step, useDialogs } from '../parts/dialog-host.js';
import { Heading } from '../parts/layout.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { instant } from '../words.js';

type ListedKey = KeyHolder & { readonly createdAt: string; readonly revokedAt: string | null };

const ROLES: Record<KeyRole, string> = {
  provisioning: 'Sends orders for circuits and plans, and sees no money.',
  finance: 'Reads the books, publishes rates, credits and closes.',
  auditor: 'Reads and verifies the books, and changes nothing.',
  admin: 'May do everything.',
};

const keyForm = (role: unknown): Schema => ({
  properties: {
    name: { hint: 'The log records it as the sender.' },
    role: { enum: Object.keys(ROLES), hint: Object.entries(ROLES).find(([name]) => name === role)?.[1] },
    accounts: { type: 'array', title: 'Limit to accounts', hint: 'One id to a line. Leave it empty for all accounts.' },
  },
  required: ['name', 'role'],
});

function Secret({ secret }: { secret: string }): ReactNode {
  const [isCopied, setCopied] = useState(false);
  return (
    <>
      <p className="working" aria-label="Secret">
        {secret}
      </p>
      {/* A page that is served over plain HTTP has no clipboard. */}
      {isSecureContext && (
        <button
          onClick={() =>
            void navigator.clipboard.writeText(secret).then(
              () => setCopied(true),
              () => setCopied(false),
            )
          }
        >
          {isCopied ? 'Copied' : 'Copy'}
        </button>
      )}
    </>
  );
}

function KeyForm(): ReactNode {
  const { close } = useDialogs();
  const [drafts, setDrafts] = useState<Drafts>({});
  const { send, answer, error, isPending } = useSend<{ name: string; secret: string }>('keys');
  const schema = keyForm(drafts.role);
  if (answer) {
    return (
      <Done more={<Secret secret={answer.secret} />}>
        Created {answer.name}. Keep its secret now: it cannot be shown again.
      </Done>
    );
  }
  return (
    <Step onSubmit={() => send(valuesOf(schema, drafts))}>
      <Fields schema={schema} drafts={drafts} onChange={setDrafts} />
      <Refusal error={error} />
      <DialogButtons>
        <button type="button" onClick={close}>
          Cancel
        </button>
        <button className="primary" aria-disabled={isPending}>
          Create the key
        </button>
      </DialogButtons>
    </Step>
  );
}

const Revoke = ({ name }: { name: string }): ReactNode => (
  <Action label="Revoke" title={`Revoke the key ${name}`}>
    <Decision path={`keys/${encodeURIComponent(name)}/revoke`} action="Revoke the key" done={`Revoked ${name}.`}>
      <p>It is refused from its next request on. This cannot be undone, and its name cannot be used again.</p>
    </Decision>
  </Action>
);

export function KeysView(): ReactNode {
  const { me } = useSession();
  const list = useGet<{ keys: ListedKey[] }>('keys');
  return (
    <div className="work">
      <Heading
        title="Keys"
        aside="Who may call the service"
        actions={
          <span className="actions of-account">
            <Action label="New key" title="New key">
              <KeyForm />
            </Action>
          </span>
        }
      />
      <Loaded query={list}>
        {({ keys }) => (
          <Table
            label="Keys"
            rows={keys}
            empty="No key is stored. TERMLEDGER_ADMIN_KEY is a setting, and is not listed here."
            columns={[
              ['Name', ({ name }) => name],
              ['Role', ({ role }) => role],
              ['Accounts', ({ accounts }) => accounts?.join(', ') ?? 'All'],
              ['Created', ({ createdAt }) => instant(createdAt), 'date'],
              [
                'Status',
                ({ revokedAt }) => (revokedAt === null ? <Badge word="active" /> : `Revoked ${instant(revokedAt)}`),
              ],
              [
                'Action',
                ({ name, revokedAt }) =>
                  name === me.name ? (
                    <span className="quiet">This key</span>
                  ) : (
                    revokedAt === null && <Revoke name={name} />
                  ),
              ],
            ]}
          />
        )}
      </Loaded>
    </div>
  );
}
