/** These are the remedies of the work list, other than the correction of an event. */
import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { HoldsDecided, WorkList } from '#billing';
import type { ShownFinding } from '#contract';
import { useSend } from '../api/send.js';
import { useSession } from '../api/session.js';
import { EventForm, newId } from '../forms/event-form.js';
import { Fields } from '../forms/fields.js';
import { Refusal } from '../forms/refusal.js';
import { labelOf, valuesOf, type Drafts, type Schema } from '../forms/schema.js';
import { DialogButtons } from '../parts/dialog.js';
import { Done, Step, useDialogs } from '../parts/dialog-host.js';
import { EffectInMoney, ForeseenRejections } from '../parts/effect.js';
import { Loaded } from '../parts/states.js';
import { counted, describeKeys } from '../words.js';

export type Gap = WorkList['unrated']['items'][number];

export const keysOfGap = ({ row }: Gap): object =>
  Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));

export const CAUSES = { company: 'The company', fcc: 'The FCC', 'zone-restructure': 'Zone restructure' };

export function RateForm({ gap }: { gap: Gap }): ReactNode {
  const { accountId, amounts, publishFrom } = gap;
  const isLimited = useSession().me.accounts !== null;
  const keys = keysOfGap(gap);
  const schema: Schema = {
    properties: {
      ...Object.fromEntries(
        amounts.map((name) => [name, { title: `${labelOf(name)} rate`, format: 'decimal', hint: 'In dollars.' }]),
      ),
      effectiveOn: { title: 'From', format: 'date' },
      holdsFor: { enum: isLimited ? ['one'] : ['one', 'all'], labels: { one: 'This account', all: 'All accounts' } },
      cause: { enum: Object.keys(CAUSES), labels: CAUSES },
    },
    required: [...amounts, 'effectiveOn', 'holdsFor', 'cause'],
  };
  return (
    <EventForm
      idStem="rate"
      lead={`${accountId} has no rate for ${describeKeys(keys)}.`}
      schema={schema}
      initial={{ effectiveOn: publishFrom, holdsFor: 'one', cause: 'company' }}
      eventOf={({ effectiveOn, holdsFor, cause, ...prices }) => ({
        type: 'rates.published',
        accountId: holdsFor === 'all' ? '*' : accountId,
        effectiveOn,
        cause,
        rates: [{ ...keys, ...prices }],
      })}
      summary={(event) => (
        <p>
          For {event.accountId === '*' ? 'all accounts' : accountId}, from {event.effectiveOn as string}:{' '}
          {(event.rates as object[]).map(describeKeys)}
        </p>
      )}
      action="Publish"
    />
  );
}

interface DecisionProps {
  readonly path: string;
  readonly body?: object;
  /** Whether the form asks for a note, which is added to the body. */
  readonly note?: 'required' | 'optional';
  readonly action: string;
  readonly done: string;
  readonly children: ReactNode;
}

/** Asks the user to confirm a request that is harmless to repeat. */
export function Decision({ path, body, note, action, done, children }: DecisionProps): ReactNode {
  const { close } = useDialogs();
  const [drafts, setDrafts] = useState<Drafts>({});
  const { send, answer, error, isPending } = useSend<object>(path);
  const schema = { properties: { note: { format: 'prose' } }, required: note === 'required' ? ['note'] : [] };
  if (answer) return <Done>{done}</Done>;
  return (
    <Step onSubmit={() => send({ ...body, ...valuesOf(schema, drafts) })}>
      {children}
      {note && <Fields schema={schema} drafts={drafts} onChange={setDrafts} />}
      <Refusal error={error} />
      <DialogButtons>
        <button type="button" onClick={close}>
          Cancel
        </button>
        <button className="primary" aria-disabled={isPending}>
          {action}
        </button>
      </DialogButtons>
    </Step>
  );
}

export function ClearingForm({ finding: { id: findingId, accountId, message } }: { finding: ShownFinding }): ReactNode {
  const [id] = useState(() => newId('clear'));
  return (
    <Decision
      path="events"
      body={{ id, type: 'finding.cleared', accountId, findingId }}
      note="required"
      action="Clear the finding"
      done="Cleared. To bring it back, void the clearing among the account's events."
    >
      <p>{message}</p>
      <p className="quiet">Clearing it changes no bill. Say what you checked or did.</p>
    </Decision>
  );
}

export function HoldsForm({ ids, decision }: { ids: readonly string[]; decision: 'release' | 'discard' }): ReactNode {
  const { client } = useSession();
  const rehearsal = useQuery({
    queryKey: ['holds/release', ids],
    queryFn: () => client.post<HoldsDecided>('holds/release', { ids, dryRun: true }),
    staleTime: 'static',
    gcTime: 0,
  });
  const isRelease = decision === 'release';
  const events = counted(ids.length, 'event');
  return (
    <Loaded query={rehearsal}>
      {({ effect }) => (
        <Decision
          path={`holds/${decision}`}
          body={{ ids }}
          note="optional"
          action={`${labelOf(decision)} ${events}`}
          done={`${isRelease ? 'Released' : 'Discarded'} ${events}.`}
        >
          <p>
            {isRelease
              ? 'A released event enters the log, and only a void takes it back. This is the effect:'
              : 'A discarded event never applies, unless it is sent again under a new id. This effect is given up:'}
          </p>
          {effect && <EffectInMoney effect={effect} />}
          {effect && isRelease && <ForeseenRejections rejections={effect.rejections} />}
        </Decision>
      )}
    </Loaded>
  );
}
