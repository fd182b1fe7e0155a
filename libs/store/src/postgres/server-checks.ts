/** What is asked of the server at start. docs/reference/database.md gives the reasons. */
import { oneRow, type Session } from './database.js';

interface ServerSettings {
  readonly fsync: string;
  readonly commit: string;
  readonly standbys: string;
}

const CREATE_UTF8 = 'createdb --encoding UTF8 --locale C --template template0 NAME';

/** Refuses a new database, one with none of our tables yet, unless it is UTF8. */
export function requireUtf8({ encoding }: Session): void {
  if (encoding === 'UTF8') return;
  throw new Error(`its encoding is ${encoding}, and a new database must be UTF8. Make one with: ${CREATE_UTF8}`);
}

/** A sentence for each setting that puts the books at risk, and that we cannot change ourselves. */
export async function readServerWarnings(session: Session): Promise<string[]> {
  const { fsync, commit, standbys } = await oneRow<ServerSettings>(
    session,
    `SELECT current_setting('fsync') AS fsync, current_setting('synchronous_commit') AS commit,
       current_setting('synchronous_standby_names') AS standbys`,
  );
  const warnings: string[] = [];
  if (fsync === 'off') {
    warnings.push('PostgreSQL has fsync=off: a crash of its host can lose or corrupt the books. Set fsync=on.');
  }
  if (commit === 'local' && standbys !== '') {
    warnings.push(
      'PostgreSQL has synchronous_commit=local: commits do not wait for its synchronous standby, ' +
        'so a failover can lose them. Set synchronous_commit=on.',
    );
  }
  if (session.encoding !== 'UTF8') {
    warnings.push(
      `The database's encoding is ${session.encoding}, not UTF8: an event with text that it cannot hold is refused. ` +
        `Dump it, and restore it into one made with: ${CREATE_UTF8}`,
    );
  }
  return warnings;
}
