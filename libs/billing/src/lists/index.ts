import type { Type } from '@nestjs/common';
import { GetAccountHandler } from './get-account.js';
import { GetWorkListHandler } from './get-work-list.js';
import { ListCircuitsHandler } from './list-circuits.js';
import { ListEventsHandler } from './list-events.js';
import { ListPlansHandler } from './list-plans.js';
import { ListReviewsHandler } from './list-reviews.js';

export { accountSummarySchema, GetAccount } from './get-account.js';
export { GetWorkList, workListFilterSchema } from './get-work-list.js';
export { circuitFilterSchema, circuitPageSchema, ListCircuits } from './list-circuits.js';
export { eventFilterSchema, eventPageSchema, ListEvents, type EventPage } from './list-events.js';
export { ListPlans, planFilterSchema, planPageSchema } from './list-plans.js';
export { ListReviews, reviewFilterSchema, reviewPageSchema, type ReviewPage } from './list-reviews.js';
export { workListSchema, type WorkList } from './work-list.js';

export const LISTS_HANDLERS: Type[] = [
  GetAccountHandler,
  GetWorkListHandler,
  ListCircuitsHandler,
  ListEventsHandler,
  ListPlansHandler,
  ListReviewsHandler,
];
