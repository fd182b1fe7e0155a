import { Module } from '@nestjs/common';
import { AccountReader } from './account-reader.js';
import { DoubtAccountHandler } from './doubt-account.js';
import { GetAccountHandler } from './get-account.js';
import { GetFateHandler } from './get-fate.js';
import { ListAccountsHandler } from './list-accounts.js';
import { ListCircuitsHandler } from './list-circuits.js';
import { ListEventsHandler } from './list-events.js';
import { ListPlansHandler } from './list-plans.js';
import { ListRatesHandler } from './list-rates.js';
import { ListReviewsHandler } from './list-reviews.js';
import { SearchBooksHandler } from './search-books.js';

/** Shows accounts, with their plans, circuits, reviews and events. */
@Module({
  providers: [
    AccountReader,
    DoubtAccountHandler,
    GetAccountHandler,
    GetFateHandler,
    ListAccountsHandler,
    ListCircuitsHandler,
    ListEventsHandler,
    ListPlansHandler,
    ListRatesHandler,
    ListReviewsHandler,
    SearchBooksHandler,
  ],
  exports: [AccountReader],
})
export class AccountsModule {}
