import type { INestApplication } from '@nestjs/common';
import type { Logger } from 'pino';
import { BillingModule } from '#billing';
import type { Settings } from '#settings';
import { createHttpApp } from '../../../api/src/index.js';
import { WorkerModule } from '../../../worker/src/index.js';
import { reasonOf } from '../failure.js';
import { inPackage, VERSION } from '../package.js';
import { busesOf, type Buses } from './billing.js';
import { openDatabase } from './database.js';
import { interruption } from './interruption.js';
import { kafkaFrom } from './kafka.js';

export const ROLES = ['api', 'worker', 'all'] as const;
export type Role = (typeof ROLES)[number];

interface ServiceOptions {
  readonly settings: Settings;
  readonly role: Role;
  readonly logger: Logger;
}

function assemble(options: ServiceOptions, databaseUrl: string): Promise<INestApplication> {
  const { settings, role, logger } = options;
  const kafka = role === 'api' ? undefined : kafkaFrom(settings, logger);
  const billing = BillingModule.forRoot({ databaseUrl, timeZone: settings.TERMLEDGER_TIMEZONE, logger });
  const worker = WorkerModule.forRoot({
    logger,
    kafka,
    kafkaRole: settings.TERMLEDGER_KAFKA_ROLE,
    autoCloseDays: settings.TERMLEDGER_AUTO_CLOSE_DAYS,
  });
  return createHttpApp(
    {
      logger,
      version: VERSION,
      consoleFolder: inPackage('dist/console'),
      adminKey: settings.TERMLEDGER_ADMIN_KEY,
      clientTimeoutMs: settings.TERMLEDGER_CLIENT_TIMEOUT_MS,
      probesOnly: role === 'worker',
      dependencies: kafka ? { kafka: () => kafka.health() } : {},
      consumerLag: kafka?.lag.bind(kafka),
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

/** Serves until interrupted, and then finishes the work in hand. */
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
