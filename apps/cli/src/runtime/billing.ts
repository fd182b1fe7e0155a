import { userInfo } from 'node:os';
import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { BillingModule } from '#billing';
import { readSettings } from '#settings';
import { openDatabase } from './database.js';
import { interruption } from './interruption.js';
import { createLogger } from './logger.js';

export interface Buses {
  readonly commands: CommandBus;
  readonly queries: QueryBus;
}

export const busesOf = (app: INestApplicationContext): Buses => ({
  commands: app.get(CommandBus),
  queries: app.get(QueryBus),
});

/** Who the log says sent what a command records. */
export function shellSender(): string {
  try {
    return `shell:${userInfo().username}`;
  } catch {
    // A container may run as a user id that has no name.
    return 'shell';
  }
}

/** Runs one job on the database that `serve` would use. Interrupted, it abandons the transaction in hand. */
export async function withBilling<Result>(job: (buses: Buses) => Promise<Result>): Promise<Result> {
  const settings = readSettings(process.env);
  const interrupted = interruption();
  const database = await openDatabase(settings);
  void interrupted.then((exitCode) => database.release().finally(() => process.exit(exitCode)));
  try {
    const logger = createLogger(settings, 'warn');
    const billing = BillingModule.forRoot({
      databaseUrl: database.url,
      timeZone: settings.TERMLEDGER_TIMEZONE,
      logger,
    });
    // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Nest declares its options as a class
    const app = await NestFactory.createApplicationContext(billing, { logger: false, abortOnError: false });
    return await job(busesOf(app)).finally(() => app.close());
  } finally {
    await database.release();
  }
}
