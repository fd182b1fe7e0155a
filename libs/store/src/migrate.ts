import { existsSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import Postgrator from 'postgrator';
import { Database } from './database.js';
import { lock } from './locks.js';

/** This file lies at one depth in the source and at another in dist. */
function packageRoot(folder = dirname(fileURLToPath(import.meta.url))): string {
  if (existsSync(join(folder, 'package.json')) && existsSync(join(folder, 'migrations'))) return folder;
  if (dirname(folder) === folder) throw new Error("The package's migrations folder is missing.");
  return packageRoot(dirname(folder));
}

const asGlob = (path: string): string => path.replaceAll(sep, '/').replace(/[\\*?[\]{}()!+@]/g, '\\$&');

/** Applies the missing migrations, all or none, and returns their names. Several processes may call it at once. */
export async function migrate(databaseUrl: string): Promise<string[]> {
  const database = new Database(databaseUrl);
  try {
    return await database.transaction(async (session) => {
      await lock(session, 'migrations');
      const postgrator = new Postgrator({
        driver: 'pg',
        schemaTable: 'termledger_migrations',
        migrationPattern: `${asGlob(packageRoot())}/migrations/*.sql`,
        newline: 'LF',
        execQuery: (sql): Promise<{ rows: unknown[] }> => session.client.query(sql),
      });
      return (await postgrator.migrate()).map(({ filename }) => basename(filename));
    });
  } finally {
    await database.close();
  }
}
