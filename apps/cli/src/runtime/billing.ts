import { userInfo } from 'node:os';
import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { BillingModule, ReadLedger, type BillingOptions } from '#billing';
import type { StoredEntry } from '#contract';
import { readSettings, type Settings } from '#settings';
import { readKeyFile } from '../key-files.js';
import { openDatabase } from './database.js';
import { interruption } from './interruption.js';
import { createLogger } from './logger.js';

const PAGE_ENTRIES = 5_000;

export interface Buses {
  readonly commands: CommandBus;
  readonly queries: QueryBus;
}

export function billingOptionsFor(settings: Settings, databaseUrl: string): Omit<BillingOptions, 'logger'> {
  const keyFile = settings.TERMLEDGER_SIGNING_KEY_FILE;
  return {
    databaseUrl,
    timeZone: settings.TERMLEDGER_TIMEZONE,
    holdDays: settings.TERMLEDGER_HOLD_DAYS,
    signingKey: keyFile === undefined ? undefined : readKeyFile('private', keyFile),
  };
}

export const busesOf = (app: INestApplicationContext): Buses => ({
  commands: app.get(CommandBus),
  queries: app.get(QueryBus),
});

/** The sender's name that the event log records for a command run from the shell. */
export function shellSender(): string {
  try {
    return `shell:${userInfo().username}`;
  } catch {
    // A container may run as a user id that has no name.
    return 'shell';
  }
}

/** Runs one job on the database that `serve` would use. An interruption abandons the transaction in progress. */
export async function withBilling<Result>(job: (buses: Buses) => Promise<Result>): Promise<Result> {
  const settings = readSettings(process.env);
  const interrupted = interruption();
  const database = await openDatabase(settings);
  void interrupted.then((exitCode) => database.release().finally(() => process.exit(exitCode)));
  try {
    const logger = createLogger(settings, 'warn');
    const billing = BillingModule.forRoot({ ...billingOptionsFor(settings, database.url), logger });
    // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Nest declares its options as a class
    const app = await NestFactory.createApplicationContext(billing, { logger: false, abortOnError: false });
    return await job(busesOf(app)).finally(() => app.close());
  } finally {
    await database.release();
  }
}

/** Reads the whole ledger, or one account's or one period's, a page at a time. */
export async function* ledgerPages(
  queries: QueryBus,
  accountId?: string,
  period?: string,
): AsyncGenerator<readonly StoredEntry[]> {
  for (let after: string | undefined; ;) {
    const { entries, next } = await queries.execute(new ReadLedger({ accountId, period, after, limit: PAGE_ENTRIES }));
    if (entries.length === 0) return;
    yield entries;
    after = next;
  }
}
