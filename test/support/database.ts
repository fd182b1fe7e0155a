import { randomBytes } from 'node:crypto';
import pg from 'pg';

export async function queryOnce(url: string, sql: string) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

/** The URL of a new, empty database on the shared server, or on `serverUrl`. */
export async function freshDatabase(serverUrl = process.env.TEST_DATABASE_URL): Promise<string> {
  if (!serverUrl) throw new Error('No PostgreSQL: put this test under test/services, or pass a server URL.');
  const name = `termledger_test_${randomBytes(6).toString('hex')}`;
  await queryOnce(serverUrl, `CREATE DATABASE ${name}`);
  const url = new URL(serverUrl);
  url.pathname = name;
  return url.href;
}
