import type { Queryable } from './database.js';

/**
 * Lets several tasks share one transaction, by sending their queries one after another. A failure ends the transaction,
 * so every later query fails with that same error. Wait for all the tasks before the transaction ends.
 */
export function inTurns(session: Queryable): Queryable {
  let last: Promise<unknown> = Promise.resolve();
  return {
    rows<Row>(sql: string, values?: readonly unknown[]): Promise<Row[]> {
      const rows = last.then(() => session.rows<Row>(sql, values));
      last = rows;
      return rows;
    },
  };
}
