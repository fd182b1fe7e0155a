import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { Preview } from '#billing';
import { useSend } from '../api/send.js';
import { useSession } from '../api/session.js';
import { DialogButtons } from '../parts/dialog.js';
import { Done, Step, useDialogs } from '../parts/dialog-host.js';
import { PreviewedEffect } from '../parts/effect.js';
import { Fields } from './fields.js';
import { Refusal } from './refusal.js';
import { draftsOf, valuesOf, type Schema, type Values } from './schema.js';

const LONGEST_STEM = 150;

/** `crypto.randomUUID` is not used, because a page that is served over plain HTTP does not have it. */
export function newId(stem: string): string {
  const random = Array.from(crypto.getRandomValues(new Uint8Array(5)), (byte) => byte.toString(16).padStart(2, '0'));
  return `${stem.slice(0, LONGEST_STEM).toWellFormed()}-${random.join('')}`;
}

export interface EventFormProps {
  /** The start of the new event's id. */
  readonly idStem: string;
  readonly lead: ReactNode;
  readonly schema: Schema;
  readonly initial?: Values;
  /** Makes the event, but for its id, from what was entered. It may throw an error to show to the user. */
  readonly eventOf: (values: Values) => Values;
  /** Says what will be sent, above its effect. */
  readonly summary: (event: Values) => ReactNode;
  /** The label of the button that sends the event. */
  readonly action: string;
}

export type Receipt = Pick<Preview, 'accepted' | 'held' | 'warnings'>;

function outcomeOf({ accepted, held = 0 }: Receipt): string {
  if (held > 0) return 'It reaches far into closed books, so it waits on the work list until finance releases it.';
  if (accepted === 0) return 'It had been recorded already, and was not recorded twice.';
  return 'Recorded. Closed days are corrected in a moment, and open ones are billed at the next close.';
}

/** Takes one event from its form, through a preview of its effect, into the log. It belongs in a dialog. */
export function EventForm({ idStem, lead, schema, initial = {}, eventOf, summary, action }: EventFormProps): ReactNode {
  const { client } = useSession();
  const { close } = useDialogs();
  // The id lasts as long as the form, so a retry after a lost answer is a duplicate and cannot post twice.
  const [id] = useState(() => newId(idStem));
  const [drafts, setDrafts] = useState(() => draftsOf(schema, initial));
  const sending = useSend<Receipt>('events');
  const previewing = useMutation({
    mutationFn: async () => {
      const event = { ...eventOf(valuesOf(schema, drafts)), id };
      return { event, preview: await client.post<Preview>('previews', event) };
    },
  });

  function goBack(): void {
    previewing.reset();
    sending.reset();
  }

  if (sending.answer) return <Done>{outcomeOf(sending.answer)}</Done>;
  if (previewing.data) {
    const { event, preview } = previewing.data;
    return (
      <Step>
        {summary(event)}
        <PreviewedEffect preview={preview} events={event} />
        <Refusal error={sending.error} />
        <DialogButtons>
          <button onClick={goBack} disabled={sending.isPending}>
            Back
          </button>
          {/* The second click of a double click on "See the effect" may land here, and must not send. */}
          <button
            className="primary"
            aria-disabled={sending.isPending}
            onClick={({ detail }) => detail < 2 && sending.send(event)}
          >
            {action}
          </button>
        </DialogButtons>
      </Step>
    );
  }
  return (
    <Step key="form" onSubmit={() => previewing.mutate()}>
      <p className="quiet">{lead}</p>
      <Fields schema={schema} drafts={drafts} onChange={setDrafts} />
      <Refusal error={previewing.error} />
      <DialogButtons>
        <button type="button" onClick={close}>
          Cancel
        </button>
        <button className="primary" aria-disabled={previewing.isPending}>
          {previewing.isPending ? 'Working it out…' : 'See the effect'}
        </button>
      </DialogButtons>
    </Step>
  );
}
