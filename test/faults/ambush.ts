// Timing a fault: a table lock stops a process in the middle of its transaction, and the fault strikes it there.
import pg from 'pg';
import type { Cluster } from './cluster.js';
import type { Member } from './member.js';
import { until } from './patience.js';

/** The lock is on `gate`. A session is caught when it waits for a lock and has begun to write to `writing`. */
const PHASES = {
  /** The events are read, and neither stored nor acknowledged. */
  intake: { gate: 'events', writing: 'event_heads' },
  /** Entries are in the ledger, and not committed. */
  settling: { gate: 'settlements', writing: 'ledger' },
  /** The broker has the entries, and the outbox's cursor has not moved. */
  publishing: { gate: 'outbox_cursor', writing: 'outbox_cursor' },
};
export type Phase = keyof typeof PHASES;

/** Other sessions may fill the queue before the gate, so it opens now and then. */
const LONGEST_HOLD_MS = 2_000;

// A close writes to the log too, and is told from intake by its exclusive advisory lock.
const CAUGHT = `
  SELECT pid, application_name AS name FROM pg_stat_activity session
  WHERE application_name = ANY($1) AND wait_event_type = 'Lock'
    AND pid IN (SELECT pid FROM pg_locks WHERE relation = $2::regclass AND mode = 'RowExclusiveLock')
    AND ($3 <> 'intake' OR pid NOT IN (SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND mode = 'ExclusiveLock'))`;

export interface Catch {
  readonly member: Member;
  /** Of its session in PostgreSQL. */
  readonly pid: number;
}

/** Waits until one of `members` is in `phase`, and holds it there while `strike` runs. */
export async function ambush(
  { cluster, signal }: { cluster: Cluster; signal: AbortSignal },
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
    await strike({ member: members[names.indexOf(name)], pid }, gate);
  } finally {
    await gate.end();
  }
}
