import { Module, type DynamicModule } from '@nestjs/common';
import { CqrsModule } from '@nestjs/cqrs';
import { AccountsModule } from './accounts/accounts.module.js';
import { AuditModule } from './audit/audit.module.js';
import { DocumentsModule } from './documents/documents.module.js';
import { FindingsModule } from './findings/findings.module.js';
import { ForecastingModule } from './forecasting/forecasting.module.js';
import { IntakeModule } from './intake/intake.module.js';
import { KeysModule } from './keys/keys.module.js';
import { LedgerModule } from './ledger/ledger.module.js';
import { OperationsModule } from './operations/operations.module.js';
import { SettlingModule } from './settling/settling.module.js';
import type { BillingOptions } from './shared/options.js';
import { SharedModule } from './shared/shared.module.js';

/** The subjects, with the pipeline first: an event is taken in, its account is settled, and the ledger is read. */
const SUBJECTS = [
  IntakeModule,
  SettlingModule,
  LedgerModule,
  FindingsModule,
  DocumentsModule,
  AccountsModule,
  ForecastingModule,
  AuditModule,
  KeysModule,
  OperationsModule,
];

@Module({})
export class BillingModule {
  static forRoot(options: BillingOptions): DynamicModule {
    return {
      module: BillingModule,
      global: true,
      imports: [CqrsModule.forRoot(), SharedModule.forRoot(options), ...SUBJECTS],
      exports: [IntakeModule],
    };
  }
}
