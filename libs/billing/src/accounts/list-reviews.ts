import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { dateField, DETAILS_SCHEMAS, entryId, idField } from '#contract';
import { Database, readStandingReviews } from '#store';
import { afterSequenceField, limitField, nextField, sequenceIn } from '../shared/arguments.js';
import { existingAccount } from './get-account.js';

export const reviewFilterSchema = z.strictObject({
  planId: idField.optional(),
  after: afterSequenceField,
  limit: limitField,
});

const reviewSchema = z.object({
  entryId: z.string(),
  kind: z.enum(['annual-review', 'monthly-review']),
  date: dateField,
  planId: z.string(),
  clause: z.string(),
  working: z.string(),
  details: DETAILS_SCHEMAS['annual-review'],
});

export const reviewPageSchema = z.object({ reviews: z.array(reviewSchema), next: nextField });
export type ReviewPage = z.infer<typeof reviewPageSchema>;

export class ListReviews extends Query<ReviewPage> {
  constructor(
    readonly accountId: string,
    readonly filter: z.infer<typeof reviewFilterSchema>,
  ) {
    super();
  }
}

@QueryHandler(ListReviews)
export class ListReviewsHandler implements IQueryHandler<ListReviews> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute({ accountId, filter }: ListReviews): Promise<ReviewPage> {
    await existingAccount(this.database, accountId);
    const rows = await readStandingReviews(this.database, accountId, { ...filter, after: sequenceIn(filter.after) });
    return {
      reviews: rows.map(({ sequence, ...review }) => ({ entryId: entryId(accountId, sequence), ...review })),
      next: String(rows.at(-1)?.sequence ?? filter.after),
    };
  }
}
