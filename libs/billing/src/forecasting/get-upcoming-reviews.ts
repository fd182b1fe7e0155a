import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import type { PlainDate } from '#calendar';
import { dateField, idField, PLAN_NAMES, type PlanView } from '#contract';
import { reviewForecastSchema, reviewsAhead, type ReviewForecast } from '#outlook';
import { Database, readPlanHolders, readPlansToReview, type Capped, type PlanHolder, type WorkScope } from '#store';
import { AccountReader } from '../accounts/account-reader.js';
import { existingAccount } from '../accounts/get-account.js';
import { countField } from '../shared/arguments.js';
import { checkLookAhead, Clock } from '../shared/clock.js';
import { patiently } from '../shared/patiently.js';

export const upcomingReviewsFilterSchema = z.strictObject({
  accountId: idField.optional(),
  on: dateField.optional().describe("The day to look from. Default: each account's closing date."),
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
        closedThrough: dateField.nullable().describe('The forecast looks from this day, unless `on` is given.'),
      }),
    )
    .describe('Plans below their range first, then those above it, then the rest; each group soonest first.'),
});
export type UpcomingReviews = z.infer<typeof upcomingReviewsSchema>;

type Reviewed = PlanHolder & Pick<PlanView, 'planId' | 'plan'> & { readonly from: PlainDate };

function urgencyOf({ standing }: PlanView): number {
  if (standing === null) return 3;
  if (standing.counted < standing.minimum) return 1;
  return standing.counted > (standing.exactCeiling ?? standing.ceiling ?? Infinity) ? 2 : 3;
}

/** The first review after a day, or after each account's closing date. `accounts` narrows it, unless the filter names one. */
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
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ filter: { accountId: named, on, limit }, accounts }: GetUpcomingReviews): Promise<UpcomingReviews> {
    if (named !== undefined) await existingAccount(this.database, named);
    const scope = { accounts: named ? [named] : accounts, limit };
    const { count, items } = await (on === undefined ? this.plansAtClose(scope) : this.plansOn(on, scope));
    const forecasts = new Map<string, Map<string, ReviewForecast>>();
    for (const { accountId, from } of items) {
      if (forecasts.has(accountId)) continue;
      forecasts.set(accountId, await patiently(reviewsAhead(await this.reader.historyOf(accountId, from), from)));
    }
    return {
      count,
      items: items.flatMap(({ accountId, planId, plan, closedThrough }) => {
        // A plan has no forecast if a known event ends it before its review.
        const review = forecasts.get(accountId)?.get(planId);
        return review ? [{ accountId, planId, plan, closedThrough, ...review }] : [];
      }),
    };
  }

  private async plansAtClose(scope: WorkScope): Promise<Capped<Reviewed>> {
    const { count, items } = await readPlansToReview(this.database, scope);
    return { count, items: items.map((item) => ({ ...item, from: item.closedThrough })) };
  }

  private async plansOn(on: PlainDate, { accounts, limit }: WorkScope): Promise<Capped<Reviewed>> {
    checkLookAhead('on', on, this.clock.today());
    const found: (Reviewed & { urgency: number; nextReviewOn: PlainDate })[] = [];
    for (const { plans, ...holder } of await readPlanHolders(this.database, accounts, on)) {
      for (const view of plans ?? (await this.reader.foldThrough(holder.accountId, on)).plans()) {
        const { planId, plan, nextReviewOn } = view;
        if (nextReviewOn !== null)
          found.push({ ...holder, planId, plan, from: on, urgency: urgencyOf(view), nextReviewOn });
      }
    }
    found.sort((a, b) => a.urgency - b.urgency || a.nextReviewOn.localeCompare(b.nextReviewOn));
    return { count: found.length, items: found.slice(0, limit) };
  }
}
