import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { EventPage } from '#billing';
import { accountPath } from '../api/client.js';
import { may, mayMend, useGet, useSession } from '../api/session.js';
import { EventForm } from '../forms/event-form.js';
import { draftsOf, labelOf, valuesOf, type Schema, type Values } from '../forms/schema.js';
import { Action } from '../parts/dialog-host.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { describeKeys } from '../words.js';

type Logged = EventPage['events'][number];

interface Target {
  readonly accountId: string;
  readonly id: string;
  readonly type: string;
  readonly event: Values;
}

/** A correction sets or keeps these itself. It drops `meta`, which is the first sender's own data. */
const NOT_EDITED = ['id', 'type', 'accountId', 'supersedes', 'meta', 'revision'];

function formFor({ oneOf, anyOf }: Schema, type: string): Schema {
  const schema = (oneOf ?? anyOf)?.find(({ properties }) => properties?.type?.const === type);
  const fields = Object.entries(schema?.properties ?? {}).filter(([name]) => !NOT_EDITED.includes(name));
  const shown = fields.map(([name, field]) => [name, name === 'note' ? { ...field, format: 'prose' } : field] as const);
  return { ...schema, properties: Object.fromEntries(shown) };
}

function inWords(value: unknown): string {
  if (value === undefined || value === null) return 'none';
  if (Array.isArray(value)) return value.map(inWords).join('; ');
  if (typeof value === 'object') return describeKeys(value);
  return typeof value === 'string' ? value : JSON.stringify(value);
}

const changedFields = ({ properties = {} }: Schema, before: Values, after: Values): string[] =>
  Object.keys(properties).filter((name) => JSON.stringify(before[name]) !== JSON.stringify(after[name]));

function Correction({ accountId, id, type, event, schema }: Target & { schema: Schema }): ReactNode {
  const before = valuesOf(schema, draftsOf(schema, event));
  return (
    <EventForm
      // Ids decide the order within a day, so the correction's begins with that of the event that it replaces.
      idStem={id}
      lead={`This ${type} of ${accountId} stays in the log, and the corrected event takes its place.`}
      schema={schema}
      initial={event}
      eventOf={(values) => {
        if (changedFields(schema, before, values).length === 0) throw new Error('Nothing has been changed.');
        return { ...values, type, accountId, supersedes: id, revision: event.revision };
      }}
      summary={(after) => (
        <Table
          label="Changed fields"
          rows={changedFields(schema, before, after)}
          columns={[
            ['Field', labelOf],
            ['Was', (name) => <span className="before">{inWords(before[name])}</span>],
            ['Becomes', (name) => inWords(after[name])],
          ]}
        />
      )}
      action="Send the correction"
    />
  );
}

function CorrectionForm(target: Target): ReactNode {
  const { client } = useSession();
  const schemas = useQuery({
    queryKey: ['event-schema'],
    queryFn: () => client.eventSchema<Schema>(),
    staleTime: 'static',
  });
  return <Loaded query={schemas}>{(all) => <Correction {...target} schema={formFor(all, target.type)} />}</Loaded>;
}

function VoidForm({ accountId, id, type, event }: Target): ReactNode {
  const { effectiveOn, supersedes } = event;
  const named = `${id}, a ${type} of ${accountId}${typeof effectiveOn === 'string' ? ` dated ${effectiveOn}` : ''},`;
  const older = typeof supersedes === 'string' ? ` The event that it replaced, ${supersedes}, stays void.` : '';
  return (
    <EventForm
      idStem={`void-${id}`}
      lead={`Event ${named} will count as never sent. A void cannot be undone.${older}`}
      schema={{ properties: { note: { format: 'prose', hint: 'Why. It is kept with the void.' } } }}
      eventOf={({ note }) => ({ type: 'event.voided', accountId, eventId: id, meta: note && { note } })}
      summary={() => <p>Event {named} will count as never sent.</p>}
      action="Void the event"
    />
  );
}

/** The buttons that correct and void an event, if it is in force and the role may. */
export function MendEvent({
  accountId,
  logged: { id, type, voided, event },
}: {
  accountId: string;
  logged: Logged;
}): ReactNode {
  const { me } = useSession();
  if (id === null || voided || !mayMend(me, type)) return null;
  const target = { accountId, id, type, event };
  return (
    <span className="actions">
      {type !== 'finding.cleared' && (
        <Action label="Correct" title={`Correct event ${id}`}>
          <CorrectionForm {...target} />
        </Action>
      )}
      <Action label="Void" title={`Void event ${id}`}>
        <VoidForm {...target} />
      </Action>
    </span>
  );
}

interface NamedProps {
  readonly accountId: string;
  readonly eventId: string;
  /** Shows the id beside the buttons, where a row is about several events. */
  readonly showId?: boolean;
  /** What to show if the event is not this role's to mend. */
  readonly otherwise?: ReactNode;
}

/** Looks an event up by its id, and shows the buttons that mend it. */
export function MendNamedEvent({ accountId, eventId, showId, otherwise }: NamedProps): ReactNode {
  const { me } = useSession();
  const { data } = useGet<EventPage>(accountPath(accountId, '/events'), { id: eventId }, may(me, 'send'));
  const logged = data?.events[0];
  if (!logged || logged.voided) return null;
  if (!mayMend(me, logged.type)) return otherwise;
  return (
    <span className="actions">
      {showId && <span className="quiet">{eventId}</span>}
      <MendEvent accountId={accountId} logged={logged} />
    </span>
  );
}
