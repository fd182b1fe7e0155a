import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { dateField, idField, PLAN_NAMES } from '#contract';
import { reviewForecastSchema, reviewsAhead, type ReviewForecast } from '#outlook';
import { Database, readPlansToReview } from '#store';
import { AccountReader } from '../account-reader.js';
import { existingAccount } from '../lists/get-account.js';
import { countField } from '../lists/paging.js';
import { patiently } from '../patiently.js';

export const upcomingReviewsFilterSchema = z.strictObject({
  accountId: idField.optional(),
  limit: countField(1, 100).default(20).describe('The most plans to forecast.'),
});

export const upcomingReviewsSchema = z.object({
  count: z.int().describe('How many plans have a review ahead.'),
  items: z
    .array(
      reviewForecastSchema.extend({
        accountId: z.string(),
        planId: z.string(),
        plan: z.enum(PLAN_NAMES),
        closedThrough: dateField.describe('The day that the forecast looks from.'),
      }),
    )
    .describe('Plans below their band first, then those above it, then the rest; each group soonest first.'),
});
export type UpcomingReviews = z.infer<typeof upcomingReviewsSchema>;

/** The first review after each account's closing date. `accounts` narrows it, unless the filter names one. */
export class GetUpcomingReviews extends Query<UpcomingReviews> {
  constructor(
    readonly filter: z.infer<typeof upcomingReviewsFilterSchema>,
    readonly accounts?: readonly string[],
  ) {
    super();
  }
}

@QueryHandler(GetUpcomingReviews)
export class GetUpcomingReviewsHandler implements IQueryHandler<GetUpcomingReviews> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(AccountReader) private readonly reader: AccountReader,
  ) {}

  async execute({ filter: { accountId: named, limit }, accounts }: GetUpcomingReviews): Promise<UpcomingReviews> {
    if (named !== undefined) await existingAccount(this.database, named);
    const { count, items } = await readPlansToReview(this.database, { accounts: named ? [named] : accounts, limit });
    const forecasts = new Map<string, Map<string, ReviewForecast>>();
    for (const { accountId, closedThrough } of items) {
      if (forecasts.has(accountId)) continue;
      const history = await this.reader.historyOf(accountId, closedThrough);
      forecasts.set(accountId, await patiently(reviewsAhead(history, closedThrough)));
    }
    return {
      count,
      items: items.flatMap(({ accountId, planId, plan, closedThrough }) => {
        // None for a plan that a known event ends before its review.
        const review = forecasts.get(accountId)?.get(planId);
        return review ? [{ accountId, planId, plan, closedThrough, ...review }] : [];
      }),
    };
  }
}
