import { oneRow, type Session } from './database.js';

// This is "term" in ASCII, which keeps our advisory locks apart from those of other programs.
const NAMESPACE = 0x7465726d;
const LOCKS = {
  migrations: 1,
  generalClose: 2,
  postings: 3,
  rateTables: 7,
  findings: 8,
  findingsTopic: 9,
  settlingQueue: 14,
} as const;

/** Takes an advisory lock until the transaction ends. */
export async function lock(session: Session, name: keyof typeof LOCKS, mode?: 'shared'): Promise<void> {
  const take = mode === 'shared' ? 'pg_advisory_xact_lock_shared' : 'pg_advisory_xact_lock';
  await session.rows(`SELECT ${take}($1, $2)`, [NAMESPACE, LOCKS[name]]);
}

/**
 * Takes a shared lock and then asks a question, in one round trip. They are two statements, because one that had waited
 * for the lock would not see what was committed meanwhile.
 */
export async function shareAndAsk(session: Session, name: keyof typeof LOCKS, condition: string): Promise<boolean> {
  const results: unknown = await session.client.query(
    `SELECT pg_advisory_xact_lock_shared(${NAMESPACE}, ${LOCKS[name]}); SELECT ${condition} AS answer`,
  );
  // The driver's types omit that it gives a result for each of several statements.
  return (results as { rows: { answer: boolean }[] }[]).at(-1)?.rows[0]?.answer === true;
}

/** Like `lock`, but returns false at once if another transaction holds it. */
export async function tryLock(session: Session, name: keyof typeof LOCKS): Promise<boolean> {
  const take = 'SELECT pg_try_advisory_xact_lock($1, $2) AS "isTaken"';
  return (await oneRow<{ isTaken: boolean }>(session, take, [NAMESPACE, LOCKS[name]])).isTaken;
}
