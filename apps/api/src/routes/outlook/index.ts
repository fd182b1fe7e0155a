import type { Type } from '@nestjs/common';
import { ForecastsController } from './forecasts.controller.js';
import { QuotesController } from './quotes.controller.js';
import { UpcomingReviewsController } from './upcoming-reviews.controller.js';

export const OUTLOOK_ROUTES: Type[] = [ForecastsController, QuotesController, UpcomingReviewsController];
