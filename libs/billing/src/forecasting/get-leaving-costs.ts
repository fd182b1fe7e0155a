import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { laterOf, type PlainDate } from '#calendar';
import { leavingSchedule, type LeavingCost } from '#outlook';
import { AccountReader } from '../accounts/account-reader.js';
import { checkLookAhead, Clock } from '../shared/clock.js';
import { patiently } from '../shared/patiently.js';

/** The cost of cancelling a plan on a day (today unless given), and on the first of each later month of its term. */
export class GetLeavingCosts extends Query<LeavingCost[]> {
  constructor(readonly plan: { readonly accountId: string; readonly planId: string; readonly on?: PlainDate }) {
    super();
  }
}

@QueryHandler(GetLeavingCosts)
export class GetLeavingCostsHandler implements IQueryHandler<GetLeavingCosts> {
  constructor(
    @Inject(AccountReader) private readonly accounts: AccountReader,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ plan: { accountId, planId, on = this.clock.today() } }: GetLeavingCosts): Promise<LeavingCost[]> {
    checkLookAhead('on', on, this.clock.today());
    const plan = await this.accounts.existingPlan(accountId, planId, on);
    if (plan.status === 'ended') return [];
    return patiently(
      leavingSchedule(await this.accounts.existingHistoryOf(accountId, on), planId, on, laterOf(on, plan.termEnd)),
    );
  }
}
