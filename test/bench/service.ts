// These helpers run a service on its own database, and feed it a book month by month.
import assert from 'node:assert/strict';
import pg from 'pg';
import { Session } from '#store';
import { lock } from '../../libs/store/src/postgres/locks.js';
import { eventually } from '../support/eventually.js';
import { freshDatabase, queryOnce } from '../support/database.js';
import { startService, type RunningService } from '../support/termledger.js';
import { endOf } from './accounts.js';
import type { Book } from './book.js';
import { secondsOf } from './measure.js';

export const serve = (databaseUrl: string, role = 'all', settings: Record<string, string> = {}) =>
  startService({ DATABASE_URL: databaseUrl, TERMLEDGER_LOG_LEVEL: 'warn', ...settings }, ['serve', '--role', role]);

export async function using<Result>(
  starting: Promise<RunningService>,
  work: (service: RunningService) => Promise<Result>,
): Promise<Result> {
  const service = await starting;
  return work(service).finally(() => service.stop());
}

const nameIn = (url: string) => new URL(url).pathname.slice(1);
const drop = (server: string, url: string) => queryOnce(server, `DROP DATABASE ${nameIn(url)} WITH (FORCE)`);

export async function withDatabase<Result>(server: string, work: (url: string) => Promise<Result>) {
  const url = await freshDatabase(server);
  return work(url).finally(() => drop(server, url));
}

/** Replaces the database at `url` with a copy of the one at `templateUrl`, which must have no connections. */
export async function replaceDatabase(server: string, url: string, templateUrl: string) {
  await drop(server, url);
  await queryOnce(server, `CREATE DATABASE ${nameIn(url)} TEMPLATE ${nameIn(templateUrl)} STRATEGY FILE_COPY`);
}

/** Flushes dirty pages, so that a timed run does not pay for the writes of the run before it. */
export const checkpoint = (databaseUrl: string) => queryOnce(databaseUrl, 'CHECKPOINT');

/** Keeps every worker from working out findings while `work` runs, by holding their lock as another worker would. */
export async function withoutFindings<Result>(databaseUrl: string, work: () => Promise<Result>): Promise<Result> {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  try {
    await client.query('BEGIN');
    await lock(new Session(client, 'UTF8'), 'findings');
    return await work();
  } finally {
    await client.end();
  }
}

/** Waits until every account's findings are worked out from the whole of its log. */
export const findingsCaughtUp = (databaseUrl: string) =>
  eventually(async () => {
    assert.deepEqual(await queryOnce(databaseUrl, 'SELECT FROM finding_queue LIMIT 1'), []);
    const behind = `SELECT account_id FROM event_heads LEFT JOIN finding_checks USING (account_id)
      WHERE events_seen IS DISTINCT FROM sequence LIMIT 1`;
    assert.deepEqual(await queryOnce(databaseUrl, behind), []);
  }, 600_000);

export async function ask(service: RunningService, path: string, body?: unknown) {
  const answer = await service.request(path, body);
  assert.equal(answer.status, 200, `${path}: ${answer.body.detail}`);
  return answer.body;
}

export async function sendMonth(service: RunningService, book: Book, month: number) {
  for (const request of book.month(month).requests) await ask(service, '/v1/events', request);
}

/** Closes a month, and returns how many seconds it took. It fails unless the close posts what `bill` gives. */
export function closeMonth(service: RunningService, book: Book, month: number): Promise<number> {
  return secondsOf(async () => {
    const { entries, total } = await ask(service, '/v1/closes', { through: endOf(month) });
    assert.deepEqual({ entries, total }, book.month(month).due);
  });
}

export async function runMonths(service: RunningService, book: Book, first: number, last: number) {
  for (let month = first; month <= last; month++) {
    await sendMonth(service, book, month);
    await closeMonth(service, book, month);
  }
}

export async function timeMonth(service: RunningService, book: Book, month: number): Promise<number> {
  await sendMonth(service, book, month);
  await checkpoint(service.settings.DATABASE_URL!);
  return closeMonth(service, book, month);
}
