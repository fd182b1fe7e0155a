import { Module } from '@nestjs/common';
import { ExplainEntryHandler } from './explain-entry.js';
import { Outbox } from './outbox.js';
import { PublishEntriesHandler } from './publish-entries.js';
import { ReadLedgerHandler } from './read-ledger.js';
import { ReadStatementHandler, ReadStatementPageHandler } from './read-statement.js';
import { ReadTotalsHandler } from './read-totals.js';
import { RepublishEntriesHandler } from './republish-entries.js';

/** Reads, explains and publishes what was posted. */
@Module({
  providers: [
    ReadLedgerHandler,
    ReadStatementHandler,
    ReadStatementPageHandler,
    ReadTotalsHandler,
    ExplainEntryHandler,
    Outbox,
    PublishEntriesHandler,
    RepublishEntriesHandler,
  ],
})
export class LedgerModule {}
