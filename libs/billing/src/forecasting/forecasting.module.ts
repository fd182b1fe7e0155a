import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts/accounts.module.js';
import { GetCourseHandler } from './get-course.js';
import { GetForecastHandler } from './get-forecast.js';
import { GetLeavingCostsHandler } from './get-leaving-costs.js';
import { GetQuoteHandler } from './get-quote.js';
import { GetReadingsHandler } from './get-readings.js';
import { GetUpcomingReviewsHandler } from './get-upcoming-reviews.js';

/** Folds accounts into the future: quotes, forecasts and the cost of leaving. */
@Module({
  imports: [AccountsModule],
  providers: [
    GetCourseHandler,
    GetForecastHandler,
    GetLeavingCostsHandler,
    GetQuoteHandler,
    GetReadingsHandler,
    GetUpcomingReviewsHandler,
  ],
})
export class ForecastingModule {}
