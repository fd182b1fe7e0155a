import { oneRow, type Queryable } from '../postgres/database.js';

export const INCIDENT_KINDS = [
  'events-lost',
  'events-topic-replaced',
  'ledger-topic-replaced',
  'ledger-topic-ahead',
] as const;

export interface Incident {
  readonly id: number;
  readonly kind: (typeof INCIDENT_KINDS)[number];
  readonly topic: string;
  readonly partition: number | null;
  readonly firstOffset: number | null;
  readonly lastOffset: number | null;
  readonly message: string;
  readonly raisedAt: string;
}

export type NewIncident = Pick<Incident, 'kind' | 'topic' | 'message'> &
  Partial<Pick<Incident, 'partition' | 'firstOffset' | 'lastOffset'>>;

const COLUMNS = `id, kind, topic, partition, first_offset AS "firstOffset", last_offset AS "lastOffset", message,
  raised_at AS "raisedAt"`;

export function raiseIncident(target: Queryable, incident: NewIncident): Promise<Incident> {
  const { kind, topic, partition, firstOffset, lastOffset, message } = incident;
  return oneRow(
    target,
    `INSERT INTO incidents (kind, topic, partition, first_offset, last_offset, message)
     VALUES ($1, $2, $3, $4, $5, $6) RETURNING ${COLUMNS}`,
    [kind, topic, partition, firstOffset, lastOffset, message],
  );
}

/** The oldest comes first. */
export function readOpenIncidents(source: Queryable): Promise<Incident[]> {
  return source.rows(`SELECT ${COLUMNS} FROM incidents WHERE cleared_at IS NULL ORDER BY id`);
}

/** Returns undefined if no open incident has this id. */
export async function clearIncident(target: Queryable, id: number, person: string): Promise<Incident | undefined> {
  const [cleared] = await target.rows<Incident>(
    `UPDATE incidents SET cleared_at = now(), cleared_by = $2 WHERE id = $1 AND cleared_at IS NULL RETURNING ${COLUMNS}`,
    [id, person],
  );
  return cleared;
}
