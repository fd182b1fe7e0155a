import type { Session } from './database.js';

// "term" in ASCII, to stay clear of other programs' advisory locks.
const NAMESPACE = 0x7465726d;
const LOCKS = { migrations: 1, generalClose: 2, postings: 3 } as const;

/** Takes an advisory lock until the transaction ends. */
export async function lock(session: Session, name: keyof typeof LOCKS, mode?: 'shared'): Promise<void> {
  const take = mode === 'shared' ? 'pg_advisory_xact_lock_shared' : 'pg_advisory_xact_lock';
  await session.rows(`SELECT ${take}($1, $2)`, [NAMESPACE, LOCKS[name]]);
}
