import { Module } from '@nestjs/common';
import { FindingsModule } from '../findings/findings.module.js';
import { CloseBooksHandler } from './close-books.js';
import { GetClosingDatesHandler } from './closing-dates.js';
import { WriteClosingDigestHandler } from './closing-digest.js';
import { DryRun } from './dry-run.js';
import { Effects } from './effects.js';
import { GetMovementHandler } from './movements.js';
import { PreviewRebuildHandler, RebuildAccountsHandler } from './rebuild-accounts.js';
import { SettleAndReportHandler, SettlePendingHandler } from './settle-pending.js';
import { Settler } from './settler.js';
import { TrialCloser, TryCloseHandler } from './trial-close.js';
import { ListTrialEntriesHandler } from './trial-entries.js';

/** Brings each account's ledger up to its log and its closing date. */
@Module({
  imports: [FindingsModule],
  providers: [
    Settler,
    CloseBooksHandler,
    WriteClosingDigestHandler,
    GetClosingDatesHandler,
    SettlePendingHandler,
    SettleAndReportHandler,
    RebuildAccountsHandler,
    DryRun,
    Effects,
    TrialCloser,
    TryCloseHandler,
    ListTrialEntriesHandler,
    GetMovementHandler,
    PreviewRebuildHandler,
  ],
  exports: [DryRun, Effects],
})
export class SettlingModule {}
