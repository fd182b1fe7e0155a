import type { INestApplication } from '@nestjs/common';
import type { Logger } from 'pino';
import { BillingModule } from '#billing';
import { chosenTimeZone, type Settings } from '#settings';
import { createHttpApp } from '../../../api/src/index.js';
import { KafkaStatus, WorkerModule } from '../../../worker/src/index.js';
import { reasonOf } from '../failure.js';
import { inPackage, VERSION } from '../package.js';
import { billingOptionsFor, busesOf, type Buses } from './billing.js';
import { openDatabase } from './database.js';
import { interruption } from './interruption.js';
import { kafkaFrom } from './kafka.js';
import type { ThreadData } from './request-thread.js';

export const ROLES = ['api', 'worker', 'all'] as const;
export type Role = (typeof ROLES)[number];

interface ServiceOptions {
  readonly settings: Settings;
  readonly role: Role;
  readonly logger: Logger;
}

function assemble(options: ServiceOptions, databaseUrl: string): Promise<INestApplication> {
  const { settings, role, logger } = options;
  const gateway = role === 'api' ? undefined : kafkaFrom(settings, logger);
  const kafka = gateway && new KafkaStatus(gateway);
  const billingOptions = billingOptionsFor(settings, databaseUrl);
  const billing = BillingModule.forRoot({ ...billingOptions, logger });
  const timeZone = chosenTimeZone(process.env);
  const worker = WorkerModule.forRoot({
    logger,
    kafka,
    timeZone,
    kafkaRole: settings.TERMLEDGER_KAFKA_ROLE,
    autoCloseDays: settings.TERMLEDGER_AUTO_CLOSE_DAYS,
  });
  const api = {
    version: VERSION,
    consoleFolder: inPackage('dist/console'),
    adminKey: settings.TERMLEDGER_ADMIN_KEY,
    clientTimeoutMs: settings.TERMLEDGER_CLIENT_TIMEOUT_MS,
    timeZone,
    probesOnly: role === 'worker',
  };
  const threads = {
    file: new URL('request-thread.js', import.meta.url),
    data: { settings, api, billing: billingOptions } satisfies ThreadData,
    size: settings.TERMLEDGER_THREADS,
    queue: settings.TERMLEDGER_THREAD_QUEUE,
  };
  return createHttpApp(
    {
      ...api,
      logger,
      threads: threads.size === 0 ? undefined : threads,
      dependencies: kafka ? { kafka: () => kafka.health() } : {},
      kafka: kafka && { consumerLag: () => kafka.gateway.lag(), publisher: () => kafka.publisher },
    },
    role === 'api' ? [billing] : [billing, worker],
  );
}

async function listen(app: INestApplication, { HOST, PORT }: Settings): Promise<string> {
  await app.init();
  await app.listen(PORT, HOST).catch((cause: unknown) => {
    throw new Error(`cannot listen on HOST ${HOST} and PORT ${PORT}: ${reasonOf(cause)}`, { cause });
  });
  return app.getUrl();
}

/** Runs the service until it is interrupted, and then finishes the work in progress. */
export async function runService(
  options: ServiceOptions,
  onListening: (url: string, buses: Buses) => Promise<void>,
): Promise<void> {
  const { settings, role, logger } = options;
  const interrupted = interruption();
  const database = await openDatabase(settings);
  let app: INestApplication | undefined;
  try {
    app = await assemble(options, database.url);
    const url = await listen(app, settings);
    logger.info({ url, role, version: VERSION, migrated: database.migrated }, 'Started');
    await onListening(url, busesOf(app));
    await interrupted;
    logger.info('Stopping');
  } finally {
    await Promise.resolve(app?.close()).finally(() => database.release());
  }
}
