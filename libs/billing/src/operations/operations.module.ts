import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts/accounts.module.js';
import { FindingsModule } from '../findings/findings.module.js';
import { DeadlineReader } from './deadline-reader.js';
import { GetWorkListHandler } from './get-work-list.js';
import { CheckDatabaseHandler, ReadBacklogHandler } from './health.js';
import { ClearIncidentHandler, ListIncidentsHandler } from './incidents.js';

/** Tells operators how the service is doing, and what needs a person. */
@Module({
  imports: [AccountsModule, FindingsModule],
  providers: [
    DeadlineReader,
    CheckDatabaseHandler,
    ReadBacklogHandler,
    GetWorkListHandler,
    ListIncidentsHandler,
    ClearIncidentHandler,
  ],
})
export class OperationsModule {}
