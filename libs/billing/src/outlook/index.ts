import type { Type } from '@nestjs/common';
import { GetCourseHandler } from './get-course.js';
import { GetForecastHandler } from './get-forecast.js';
import { GetLeavingCostsHandler } from './get-leaving-costs.js';
import { GetQuoteHandler } from './get-quote.js';
import { GetUpcomingReviewsHandler } from './get-upcoming-reviews.js';

export { GetCourse } from './get-course.js';
export { GetForecast } from './get-forecast.js';
export { GetLeavingCosts } from './get-leaving-costs.js';
export { GetQuote } from './get-quote.js';
export {
  GetUpcomingReviews,
  upcomingReviewsFilterSchema,
  upcomingReviewsSchema,
  type UpcomingReviews,
} from './get-upcoming-reviews.js';

export const OUTLOOK_HANDLERS: Type[] = [
  GetCourseHandler,
  GetUpcomingReviewsHandler,
  GetForecastHandler,
  GetLeavingCostsHandler,
  GetQuoteHandler,
];
