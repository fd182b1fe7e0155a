/** Who may send which events. Rates are finance's, circuits and plans are provisioning's, and admin has both. */
import { EVERY_ACCOUNT, idsVoidedBy, type BillingEvent } from '#contract';
import { barPublications, barredAmong, withEventTypes, type KeyRole, type Session } from '#store';

export interface Objection {
  readonly reason: 'forbidden' | 'conflict';
  readonly field: string;
  readonly message: string;
}

/** An event, and its place among those that were sent. */
export interface Placed {
  readonly index: number;
  readonly event: BillingEvent;
}

const PUBLICATION = 'rates.published';

const forbidden = (field: string, message: string): Objection => ({ reason: 'forbidden', field, message });

/** What can be told from the event alone. */
export function objectionTo({ type, accountId }: BillingEvent, role: KeyRole): Objection | undefined {
  if (role === 'auditor') return forbidden('type', 'the role auditor may send no events');
  if (role === 'finance' && type !== PUBLICATION && type !== 'event.voided') {
    return forbidden('type', `the role finance may send only publications and their voids; found "${type}"`);
  }
  if (role !== 'provisioning') return undefined;
  if (type === PUBLICATION) return forbidden('type', 'publishing rates needs the role finance or admin');
  if (accountId !== EVERY_ACCOUNT) return undefined;
  return forbidden('accountId', '"*" holds only rates, and voiding them needs the role finance or admin');
}

/** `type` is that of the event named, or null if it has not arrived. */
function objectionToVoiding(
  event: BillingEvent,
  id: string,
  type: string | null,
  role: KeyRole,
): Objection | undefined {
  const field = id === event.supersedes ? 'supersedes' : 'eventId';
  const named = JSON.stringify(id);
  if (role === 'provisioning' && type === PUBLICATION) {
    return forbidden(field, `${named} is a publication: voiding or superseding it needs the role finance or admin`);
  }
  // Elsewhere, an id that is still free could yet go to a circuit or plan event.
  if (role === 'finance' && type !== PUBLICATION && event.accountId !== EVERY_ACCOUNT) {
    return forbidden(field, `${named} is no recorded publication: the role finance may void or supersede nothing else`);
  }
  return undefined;
}

async function checkVoids(session: Session, events: readonly Placed[], role: KeyRole): Promise<[number, Objection][]> {
  if (role === 'admin') return [];
  const targets = await withEventTypes(
    session,
    events.flatMap(({ index, event }) =>
      idsVoidedBy(event).map((id) => ({ index, event, id, accountId: event.accountId, voidedBy: event.id })),
    ),
  );
  if (role === 'provisioning') {
    const early = targets.filter(({ type }) => type === null);
    await barPublications(session, early);
  }
  return targets.flatMap(({ index, event, id, type }): [number, Objection][] => {
    const objection = objectionToVoiding(event, id, type, role);
    return objection ? [[index, objection]] : [];
  });
}

async function checkPublications(session: Session, events: readonly Placed[]): Promise<[number, Objection][]> {
  const names = events
    .filter(({ event }) => event.type === PUBLICATION)
    .map(({ index, event: { accountId, id } }) => ({ index, accountId, id }));
  return (await barredAmong(session, names)).map(({ index, id, voidedBy }) => {
    const cause = `${JSON.stringify(id)} was voided in advance by ${JSON.stringify(voidedBy)}`;
    const message = `${cause}, whose sender may not void rates. Send the publication under a new id`;
    return [index, { reason: 'conflict', field: 'id', message }];
  });
}

/**
 * What can only be told from the log, by index. Call it once the events are appended: their accounts are then locked,
 * and they count as recorded whatever their order. If it objects to any, roll back.
 */
export async function objectionsInLog(
  session: Session,
  events: readonly Placed[],
  role: KeyRole,
): Promise<Map<number, Objection>> {
  return new Map([...(await checkPublications(session, events)), ...(await checkVoids(session, events, role))]);
}
