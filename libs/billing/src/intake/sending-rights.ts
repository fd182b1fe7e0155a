/**
 * Who may send which events. Rates, readings, adjustments, descriptions and the clearing of findings are finance's,
 * circuits and plans are provisioning's, and admin has both.
 */
import { EVERY_ACCOUNT, idsVoidedBy, type BillingEvent, type EventType } from '#contract';
import { barPublications, barredAmong, withEventTypes, type KeyRole, type Session } from '#store';

export interface Objection {
  readonly reason: 'forbidden' | 'malformed' | 'conflict';
  readonly field: string;
  readonly message: string;
}

/** An event, and its place among those that were sent. */
export interface Placed {
  readonly index: number;
  readonly event: BillingEvent;
}

/** The events that are finance's to send, void and supersede, each with its name in a message. */
const OF_FINANCE: Partial<Record<string, string>> = {
  'rates.published': 'a publication',
  'readings.chosen': 'a choice of readings',
  'adjustment.posted': 'an adjustment',
  'charge.waived': 'a waiver',
  'account.described': 'the description of an account',
  'finding.cleared': 'the clearing of a finding',
} satisfies Partial<Record<EventType, string>>;

const isOfFinance = (type: string | null): boolean => type !== null && type in OF_FINANCE;

const forbidden = (field: string, message: string): Objection => ({ reason: 'forbidden', field, message });

/** Finds an objection that follows from the event and the role alone. */
export function objectionTo({ type, accountId }: BillingEvent, role: KeyRole): Objection | undefined {
  if (role === 'auditor') return forbidden('type', 'the role auditor may send no events');
  if (role === 'finance' && !isOfFinance(type) && type !== 'event.voided') {
    return forbidden(
      'type',
      `the role finance may send only ${Object.keys(OF_FINANCE).join(', ')} and their voids; found "${type}"`,
    );
  }
  if (role !== 'provisioning') return undefined;
  if (isOfFinance(type))
    return forbidden('type', `sending ${OF_FINANCE[type] ?? type} needs the role finance or admin`);
  if (accountId !== EVERY_ACCOUNT) return undefined;
  return forbidden('accountId', '"*" holds only events of finance, and voiding them needs the role finance or admin');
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
  if (role === 'provisioning' && isOfFinance(type)) {
    return forbidden(
      field,
      `${named} is ${OF_FINANCE[type ?? ''] ?? ''}: voiding or superseding it needs the role finance or admin`,
    );
  }
  // Outside the general log, an id that is still unused could later be taken by a circuit or plan event.
  if (role === 'finance' && !isOfFinance(type) && event.accountId !== EVERY_ACCOUNT) {
    return forbidden(
      field,
      `${named} is no recorded event of finance, and that role may void or supersede nothing else`,
    );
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
    .filter(({ event }) => isOfFinance(event.type))
    .map(({ index, event: { accountId, id } }) => ({ index, accountId, id }));
  return (await barredAmong(session, names)).map(({ index, id, voidedBy }) => {
    const cause = `${JSON.stringify(id)} was voided in advance by ${JSON.stringify(voidedBy)}`;
    const message = `${cause}, whose sender may not void the events of finance. Send this one under a new id`;
    return [index, { reason: 'conflict', field: 'id', message }];
  });
}

/**
 * Finds the objections that depend on the log, by index. Call it after the events are appended, because their accounts
 * are then locked and their order no longer matters. If it objects to any event, roll back.
 */
export async function objectionsInLog(
  session: Session,
  events: readonly Placed[],
  role: KeyRole,
): Promise<Map<number, Objection>> {
  return new Map([...(await checkPublications(session, events)), ...(await checkVoids(session, events, role))]);
}
