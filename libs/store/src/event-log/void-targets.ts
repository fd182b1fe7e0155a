/** What intake must know of the ids that voids and superseding events name. Each needs the account's log locked. */
import { columnsOf } from '../postgres/copy.js';
import type { Session } from '../postgres/database.js';

interface EventName {
  readonly accountId: string;
  readonly id: string;
}

/** Each name with the type of the event that has it, logged or held, or null if none has arrived. */
export async function withEventTypes<Name extends EventName>(
  session: Session,
  names: readonly Name[],
): Promise<(Name & { type: string | null })[]> {
  if (names.length === 0) return [];
  const rows = await session.rows<{ type: string | null }>(
    `SELECT coalesce((SELECT type FROM events WHERE account_id = named.account_id AND id = named.id),
       (SELECT type FROM held_events WHERE account_id = named.account_id AND event_id = named.id)) AS type
     FROM unnest($1::text[], $2::text[]) WITH ORDINALITY named(account_id, id, nth) ORDER BY nth`,
    columnsOf(names, 'accountId', 'id'),
  );
  return names.map((name, at) => ({ ...name, type: rows[at]?.type ?? null }));
}

export async function barPublications(
  session: Session,
  names: readonly (EventName & { readonly voidedBy: string })[],
): Promise<void> {
  if (names.length === 0) return;
  await session.rows(
    `INSERT INTO barred_publications (account_id, id, voided_by)
     SELECT * FROM unnest($1::text[], $2::text[], $3::text[]) ON CONFLICT DO NOTHING`,
    columnsOf(names, 'accountId', 'id', 'voidedBy'),
  );
}

/** The names that no publication may take, each with the event that barred it. */
export async function barredAmong<Name extends EventName>(
  session: Session,
  names: readonly Name[],
): Promise<(Name & { voidedBy: string })[]> {
  if (names.length === 0) return [];
  const rows = await session.rows<{ nth: number; voidedBy: string }>(
    `SELECT nth, voided_by AS "voidedBy"
     FROM unnest($1::text[], $2::text[]) WITH ORDINALITY named(account_id, id, nth)
       JOIN barred_publications USING (account_id, id) ORDER BY nth`,
    columnsOf(names, 'accountId', 'id'),
  );
  return rows.map(({ nth, voidedBy }) => ({ ...(names[nth - 1] as Name), voidedBy }));
}
