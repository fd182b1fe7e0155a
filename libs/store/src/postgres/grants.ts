import pg from 'pg';
import { Refusal } from '#contract';
import type { Session } from './database.js';

const APPEND_ONLY = ['events', 'ledger', 'postings', 'settlements', 'held_events', 'hold_decisions'];

/** All that the service needs, by table. A migration that adds a table adds it here. */
const PRIVILEGES: Readonly<Record<string, string>> = {
  ...Object.fromEntries(APPEND_ONLY.map((table) => [table, 'SELECT, INSERT'])),
  event_heads: 'SELECT, INSERT, UPDATE',
  ledger_heads: 'SELECT, INSERT, UPDATE',
  snapshots: 'SELECT, INSERT, DELETE',
  settling_queue: 'SELECT, INSERT, DELETE',
  finding_checks: 'SELECT, INSERT, UPDATE',
  finding_counts: 'SELECT, INSERT, UPDATE',
  finding_queue: 'SELECT, INSERT, DELETE',
  findings: 'SELECT, INSERT, UPDATE, DELETE',
  outbox_cursor: 'SELECT, UPDATE',
  topic_offsets: 'SELECT, INSERT, UPDATE',
  incidents: 'SELECT, INSERT, UPDATE (cleared_at, cleared_by)',
  api_keys: 'SELECT, INSERT, UPDATE (revoked_at)',
  barred_publications: 'SELECT, INSERT',
  waiting_accounts: 'SELECT',
  termledger_migrations: 'SELECT',
};

interface Standing {
  readonly schema: string;
  readonly mayGrant: boolean;
  readonly owns: boolean;
  readonly mayChange: boolean;
}

const refusal = (role: string, message: string): Refusal =>
  new Refusal([{ field: `role ${JSON.stringify(role)}`, message }]);

/**
 * Returns a row for each append-only table, or none if the role does not exist. Owning the schema counts as owning a
 * table, because a schema's owner can drop its tables.
 */
function readStanding(session: Session, role: string): Promise<Standing[]> {
  return session.rows(
    `SELECT nspname AS schema, pg_has_role(relowner, 'USAGE') AS "mayGrant",
       pg_has_role(role.oid, relowner, 'MEMBER') OR pg_has_role(role.oid, nspowner, 'MEMBER') AS owns,
       has_table_privilege(role.oid, class.oid, 'UPDATE, DELETE, TRUNCATE, TRIGGER') AS "mayChange"
     FROM pg_roles role, pg_class class JOIN pg_namespace space ON space.oid = relnamespace
     WHERE rolname::text = $1 AND class.oid = ANY($2::regclass[])`,
    [role, APPEND_ONLY],
  );
}

/** Gives an existing role what the service needs and takes away the rest. Refuses one that would keep more. */
export async function grantService(session: Session, role: string): Promise<void> {
  const [standing] = await readStanding(session, role);
  if (!standing) throw refusal(role, 'does not exist; make it first with CREATE ROLE');
  // PostgreSQL answers another role's GRANT with a mere warning.
  if (!standing.mayGrant) throw refusal(role, 'can be granted only by the owner of the tables');
  if (standing.owns) throw refusal(role, 'is a superuser or owns the tables or their schema, so no grant limits it');
  const grantee = pg.escapeIdentifier(role);
  await session.rows(`GRANT USAGE ON SCHEMA ${pg.escapeIdentifier(standing.schema)} TO ${grantee}`);
  for (const [table, privileges] of Object.entries(PRIVILEGES)) {
    await session.rows(`REVOKE ALL ON ${table} FROM ${grantee}; GRANT ${privileges} ON ${table} TO ${grantee}`);
  }
  if ((await readStanding(session, role)).some(({ mayChange }) => mayChange)) {
    throw refusal(role, 'may change the log or the ledger through PUBLIC or another role; revoke that first');
  }
}
