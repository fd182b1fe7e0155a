// An ambush times a fault exactly: a table lock holds a process in mid-transaction while the fault is injected.
import pg from 'pg';
import type { Member } from './member.js';
import { until } from './patience.js';
import type { Scene } from './run.js';

/**
 * For each phase, `gate` is the table that the test locks. A session is caught once it has begun to write to the table
 * `writing` and is waiting for a lock.
 */
const PHASES = {
  /** The events have been received, but are not yet stored or acknowledged. */
  intake: { gate: 'events', writing: 'event_heads' },
  /** The entries have been written to the ledger, but are not yet committed. */
  settling: { gate: 'settlements', writing: 'ledger' },
  /** The broker has the entries, and the outbox's cursor has not moved. */
  publishing: { gate: 'outbox_cursor', writing: 'outbox_cursor' },
};
export type Phase = keyof typeof PHASES;

/**
 * The lock is released after this long, because other sessions may queue on it and keep the wanted one from arriving.
 */
const LONGEST_HOLD_MS = 2_000;

// A close also writes to the log. Its exclusive advisory lock tells it apart from intake.
const CAUGHT = `
  SELECT pid, application_name AS name FROM pg_stat_activity session
  WHERE application_name = ANY($1) AND wait_event_type = 'Lock'
    AND pid IN (SELECT pid FROM pg_locks WHERE relation = $2::regclass AND mode = 'RowExclusiveLock')
    AND ($3 <> 'intake' OR pid NOT IN (SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND mode = 'ExclusiveLock'))`;

export interface Catch {
  readonly member: Member;
  /** The pid of the member's session in PostgreSQL. */
  readonly pid: number;
}

/** Waits until one of `members` is in `phase`, and holds it there while `strike` runs. */
export async function ambush(
  { cluster, flow, signal }: Scene,
  members: Member[],
  phase: Phase,
  strike: (caught: Catch, gate: pg.Client) => Promise<unknown>,
): Promise<void> {
  const { gate: table, writing } = PHASES[phase];
  const names = members.map(({ name }) => name);
  const gate = new pg.Client(cluster.databaseUrl).on('error', () => undefined);
  await gate.connect();
  try {
    let heldSince = 0;
    const { pid, name } = await until(`${names.join(' or ')} to reach ${phase}`, signal, async () => {
      if (Date.now() - heldSince > LONGEST_HOLD_MS) {
        await gate.query(`ROLLBACK; BEGIN; LOCK ${table} IN SHARE MODE`);
        heldSince = Date.now();
      }
      await gate.query('SELECT pg_stat_clear_snapshot()');
      return (await gate.query(CAUGHT, [names, writing, phase])).rows[0];
    });
    const member = members[names.indexOf(name)];
    if (member.role === 'api' && phase === 'settling') flow.closeCaughtAt = Date.now();
    await strike({ member, pid }, gate);
  } finally {
    await gate.end();
  }
}
