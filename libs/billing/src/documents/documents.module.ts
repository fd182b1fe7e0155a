import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts/accounts.module.js';
import { FindingsModule } from '../findings/findings.module.js';
import { SettlingModule } from '../settling/settling.module.js';
import { GetJournalHandler } from './get-journal.js';
import { GetLetterHandler } from './get-letter.js';
import { Invoicer } from './invoicer.js';
import { ListLettersHandler } from './list-letters.js';
import { ListInvoicesHandler, ReadInvoiceHandler, ReadInvoicesHandler } from './read-invoices.js';
import { ReconcileBillHandler } from './reconcile-bill.js';

/** Draws up invoices, letters, journals and reconciliations. They are views of the ledger and the log, and store nothing. */
@Module({
  imports: [AccountsModule, FindingsModule, SettlingModule],
  providers: [
    Invoicer,
    ReadInvoiceHandler,
    ReadInvoicesHandler,
    ListInvoicesHandler,
    GetLetterHandler,
    ListLettersHandler,
    GetJournalHandler,
    ReconcileBillHandler,
  ],
})
export class DocumentsModule {}
