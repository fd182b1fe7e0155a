/** What a failure in PostgreSQL means for the caller. */
import pg from 'pg';
import { Refusal } from '#contract';

/** The server is unreachable or cannot work just now. The work itself is sound, and can be tried again. */
export class DatabaseUnavailable extends Error {
  constructor(cause: unknown, summary = 'PostgreSQL is unavailable') {
    const { message, code } = cause as NodeJS.ErrnoException;
    super(`${summary}: ${message === '' ? String(code) : message}`, { cause });
  }
}

/** The server works, but stopped this piece of work at one of its limits. Smaller work, or other work, may pass. */
export class DatabaseLimitReached extends DatabaseUnavailable {
  constructor(cause: unknown) {
    super(cause, 'PostgreSQL stopped the work');
  }
}

/** Newer rules than this process has have settled in the database, so its settling would undo theirs. */
export class RulesOutdated extends Error {}

const SQLSTATES = {
  // The trigger on settlements raises this.
  olderRules: /^TL001/,
  // These are raised by statement_timeout, lock_timeout, idle_in_transaction_session_timeout, transaction_timeout and
  // temp_file_limit.
  limit: /^(57014|55P03|25P03|25P04|53400)/,
  // These cover a lost connection, a read-only standby, deadlocks, lack of resources, a shutdown and system errors.
  trouble: /^(08|25006|40|53|57|58)/,
  readOnly: /^25006/,
  untranslatable: /^22P05/,
};

export const isOfKind = (error: unknown, kind: keyof typeof SQLSTATES): error is pg.DatabaseError =>
  error instanceof pg.DatabaseError && SQLSTATES[kind].test(error.code ?? '');

/** The error to throw for work that failed. `loss` is what ended its connection, if anything did. */
export function explainFailure(error: unknown, loss: unknown): unknown {
  // When a limit ends the connection between two statements, only the loss names the cause, and the error does not.
  const limit = [error, loss].find((cause) => isOfKind(cause, 'limit'));
  if (limit) return new DatabaseLimitReached(limit);
  if (isOfKind(error, 'olderRules')) return new RulesOutdated(error.message);
  if (loss !== undefined || isOfKind(error, 'trouble')) return new DatabaseUnavailable(error);
  // PostgreSQL gives the same SQLSTATE for a NUL in JSON, which has nothing to do with the encoding.
  if (isOfKind(error, 'untranslatable') && error.routine === 'report_untranslatable_char') {
    return new Refusal([{ message: `The database cannot hold this text: ${error.message}` }]);
  }
  return error;
}
