import { Inject, Module, type DynamicModule, type OnApplicationShutdown } from '@nestjs/common';
import { CqrsModule } from '@nestjs/cqrs';
import { Database } from '#store';
import { AccountReader } from './account-reader.js';
import { CheckDatabaseHandler } from './check-database.js';
import { Clock } from './clock.js';
import { CloseBooksHandler } from './close-books.js';
import { CreateKeyHandler } from './keys/create-key.js';
import { FindKeyHolderHandler } from './keys/find-key-holder.js';
import { ListKeysHandler } from './keys/list-keys.js';
import { RevokeKeyHandler } from './keys/revoke-key.js';
import { ListAccountsHandler } from './list-accounts.js';
import { Metrics } from './metrics.js';
import { BILLING_OPTIONS, type BillingOptions } from './options.js';
import { PreviewEventsHandler } from './preview-events.js';
import { PublishEntriesHandler } from './publish-entries.js';
import { ReadBacklogHandler } from './read-backlog.js';
import { ReadLedgerHandler } from './read-ledger.js';
import { RebuildAccountsHandler } from './rebuild-accounts.js';
import { RecordEventsHandler } from './record-events.js';
import { SettlePendingHandler } from './settle-pending.js';
import { AUDIT_HANDLERS } from './audit/index.js';
import { HISTORY_HANDLERS } from './history/index.js';
import { FINANCE_HANDLERS } from './finance/index.js';
import { OUTLOOK_HANDLERS } from './outlook/index.js';
import { LISTS_HANDLERS } from './lists/index.js';
import { Settler } from './settling/settler.js';

const HANDLERS = [
  CheckDatabaseHandler,
  CloseBooksHandler,
  CreateKeyHandler,
  FindKeyHolderHandler,
  ListAccountsHandler,
  ListKeysHandler,
  PreviewEventsHandler,
  PublishEntriesHandler,
  ReadBacklogHandler,
  ReadLedgerHandler,
  RebuildAccountsHandler,
  RecordEventsHandler,
  RevokeKeyHandler,
  SettlePendingHandler,
  ...LISTS_HANDLERS,
  ...OUTLOOK_HANDLERS,
  ...FINANCE_HANDLERS,
  ...HISTORY_HANDLERS,
  ...AUDIT_HANDLERS,
];

function openDatabase({ databaseUrl, logger }: BillingOptions): Database {
  // The message alone: the pool attaches the whole client, with its settings, to the error.
  return new Database(databaseUrl, ({ message }) => {
    logger.warn({ cause: message }, 'lost a database connection');
  });
}

@Module({})
export class BillingModule implements OnApplicationShutdown {
  constructor(@Inject(Database) private readonly database: Database) {}

  static forRoot(options: BillingOptions): DynamicModule {
    return {
      module: BillingModule,
      global: true,
      imports: [CqrsModule.forRoot()],
      providers: [
        { provide: BILLING_OPTIONS, useFactory: (): BillingOptions => options },
        { provide: Database, useFactory: (): Database => openDatabase(options) },
        { provide: Clock, useFactory: (): Clock => new Clock(options.timeZone) },
        Metrics,
        Settler,
        AccountReader,
        ...HANDLERS,
      ],
      exports: [Clock, Metrics],
    };
  }

  async onApplicationShutdown(): Promise<void> {
    await this.database.close();
  }
}
