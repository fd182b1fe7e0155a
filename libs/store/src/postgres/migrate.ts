import { existsSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import Postgrator from 'postgrator';
import { Database, oneRow, type Session } from './database.js';
import { grantService } from './grants.js';
import { lock } from './locks.js';
import { readServerWarnings, requireUtf8 } from './server-checks.js';

const VERSION_TABLE = 'termledger_migrations';
const INSUFFICIENT_PRIVILEGE = '42501';

/** The root is searched for, because this file lies at one depth in the source and at another in dist. */
function packageRoot(folder = dirname(fileURLToPath(import.meta.url))): string {
  if (existsSync(join(folder, 'package.json')) && existsSync(join(folder, 'migrations'))) return folder;
  if (dirname(folder) === folder) throw new Error("The package's migrations folder is missing.");
  return packageRoot(dirname(folder));
}

const asGlob = (path: string): string => path.replaceAll(sep, '/').replace(/[\\*?[\]{}()!+@]/g, '\\$&');

/** Returns an error handler that says what to run when the role lacks a privilege. */
function explainDenial(problem: string): (cause: unknown) => never {
  return (cause) => {
    if (!(cause instanceof pg.DatabaseError) || cause.code !== INSUFFICIENT_PRIVILEGE) throw cause;
    throw new Error(`${problem}. As the database's owner, run: termledger migrate --grant ROLE`, { cause });
  };
}

async function readVersion(session: Session): Promise<number> {
  const { found } = await oneRow<{ found: boolean }>(session, 'SELECT to_regclass($1) IS NOT NULL AS found', [
    VERSION_TABLE,
  ]);
  if (!found) return 0;
  return (await oneRow<{ last: number }>(session, `SELECT coalesce(max(version), 0) AS last FROM ${VERSION_TABLE}`))
    .last;
}

async function applyMissing(session: Session): Promise<string[]> {
  const postgrator = new Postgrator({
    driver: 'pg',
    schemaTable: VERSION_TABLE,
    migrationPattern: `${asGlob(packageRoot())}/migrations/*.sql`,
    newline: 'LF',
    execQuery: (sql): Promise<{ rows: unknown[] }> => session.client.query(sql),
  });
  const needed = await postgrator.getMaxVersion();
  const found = await readVersion(session).catch(explainDenial('this role may not read the tables'));
  if (found === 0) requireUtf8(session);
  const versions = `the schema is at version ${found} and this program needs ${needed}`;
  if (found > needed) throw new Error(`${versions}: the database is newer than the program. Upgrade termledger.`);
  if (found === needed) {
    await postgrator.validateMigrations(found);
    return [];
  }
  const applied = await postgrator.migrate().catch(explainDenial(`${versions}, but this role may not migrate it`));
  return applied.map(({ filename }) => basename(filename));
}

/**
 * Applies the missing migrations, all or none, and returns their names. Several processes may call it at once.
 * With none missing and no `serviceRole` to grant, it only reads. `warn` is told of settings that put the books at risk.
 */
export async function migrate(
  databaseUrl: string,
  serviceRole?: string,
  warn?: (warning: string) => void,
): Promise<string[]> {
  const database = new Database(databaseUrl);
  try {
    return await database.transaction(async (session) => {
      await lock(session, 'migrations');
      const applied = await applyMissing(session);
      if (serviceRole !== undefined) await grantService(session, serviceRole);
      if (warn) for (const warning of await readServerWarnings(session)) warn(warning);
      return applied;
    });
  } finally {
    await database.close();
  }
}
