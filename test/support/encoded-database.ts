import { randomBytes } from 'node:crypto';
import pg from 'pg';
import Postgrator from 'postgrator';
import { queryOnce } from './database.js';

/** The URL of a new, empty database in `encoding` on the shared server. */
export async function encodedDatabase(encoding: string): Promise<string> {
  const serverUrl = process.env.TEST_DATABASE_URL!;
  const name = `termledger_test_${randomBytes(6).toString('hex')}`;
  await queryOnce(serverUrl, `CREATE DATABASE ${name} TEMPLATE template0 ENCODING '${encoding}' LOCALE 'C'`);
  const url = new URL(serverUrl);
  url.pathname = name;
  return url.href;
}

/**
 * A LATIN1 database as an older release left it: migrated with no check of its encoding, and without later migrations.
 */
export async function olderLatin1Database(): Promise<string> {
  const url = await encodedDatabase('LATIN1');
  const client = new pg.Client(url);
  await client.connect();
  const postgrator = new Postgrator({
    driver: 'pg',
    schemaTable: 'termledger_migrations',
    migrationPattern: 'migrations/*.sql',
    newline: 'LF',
    execQuery: (sql) => client.query(sql),
  });
  await postgrator.migrate('003').finally(() => client.end());
  return url;
}
