// A running service on a database of its own, which a book is fed to month by month.
import assert from 'node:assert/strict';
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

/** Puts a copy of an idle database in another's place. */
export async function replaceDatabase(server: string, url: string, templateUrl: string) {
  await drop(server, url);
  await queryOnce(server, `CREATE DATABASE ${nameIn(url)} TEMPLATE ${nameIn(templateUrl)} STRATEGY FILE_COPY`);
}

/** So that no timed run pays for the dirty pages of the one before. */
export const checkpoint = (databaseUrl: string) => queryOnce(databaseUrl, 'CHECKPOINT');

export async function ask(service: RunningService, path: string, body?: unknown) {
  const answer = await service.request(path, body);
  assert.equal(answer.status, 200, `${path}: ${answer.body.detail}`);
  return answer.body;
}

export async function sendMonth(service: RunningService, book: Book, month: number) {
  for (const request of book.month(month).requests) await ask(service, '/v1/events', request);
}

/** Fails unless the close posts what `bill` gives for the month. Returns its seconds. */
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
