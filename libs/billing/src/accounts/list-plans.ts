import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { dateField, planViewSchema } from '#contract';
import { afterIdField, limitField, nextField, pageById } from '../shared/arguments.js';
import { checkLookAhead, Clock } from '../shared/clock.js';
import { AccountReader } from './account-reader.js';

export const planFilterSchema = z.strictObject({
  on: dateField.optional().describe('As things stand at the end of this day. Default: today.'),
  after: afterIdField,
  limit: limitField,
});

export const planPageSchema = z.object({ on: dateField, plans: z.array(planViewSchema), next: nextField });
type PlanPage = z.infer<typeof planPageSchema>;

export class ListPlans extends Query<PlanPage> {
  constructor(
    readonly accountId: string,
    readonly filter: z.infer<typeof planFilterSchema>,
  ) {
    super();
  }
}

@QueryHandler(ListPlans)
export class ListPlansHandler implements IQueryHandler<ListPlans> {
  constructor(
    @Inject(AccountReader) private readonly accounts: AccountReader,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ accountId, filter }: ListPlans): Promise<PlanPage> {
    const { on = this.clock.today() } = filter;
    checkLookAhead('on', on, this.clock.today());
    const fold = await this.accounts.foldThrough(accountId, on);
    const { items, next } = pageById(fold.plans(), ({ planId }) => planId, filter);
    return { on, plans: items, next };
  }
}
