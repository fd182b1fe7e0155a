import { Inject, Module, type DynamicModule, type OnApplicationShutdown } from '@nestjs/common';
import { Database } from '#store';
import { Clock } from './clock.js';
import { Metrics } from './metrics.js';
import { BILLING_OPTIONS, type BillingOptions } from './options.js';

function openDatabase({ databaseUrl, logger, mayBeAbandoned }: BillingOptions): Database {
  // Only the message is logged, because the pool attaches the whole client, with its settings, to the error.
  return new Database(
    databaseUrl,
    ({ message }) => {
      logger.warn({ cause: message }, 'lost a database connection');
    },
    mayBeAbandoned,
  );
}

/** Provides what every subject needs: the options, the database, today's date and the metrics. */
@Module({})
export class SharedModule implements OnApplicationShutdown {
  constructor(@Inject(Database) private readonly database: Database) {}

  static forRoot(options: BillingOptions): DynamicModule {
    const providers = [
      { provide: BILLING_OPTIONS, useFactory: (): BillingOptions => options },
      { provide: Database, useFactory: (): Database => openDatabase(options) },
      { provide: Clock, useFactory: (): Clock => new Clock(options.timeZone) },
      Metrics,
    ];
    return { module: SharedModule, global: true, providers, exports: providers };
  }

  async onApplicationShutdown(): Promise<void> {
    await this.database.close();
  }
}
