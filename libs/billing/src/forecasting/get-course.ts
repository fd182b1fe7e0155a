import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { laterOf, type PlainDate } from '#calendar';
import { LIMITS } from '#contract';
import { courseOf, type Course } from '#outlook';
import { AccountReader } from '../accounts/account-reader.js';
import { checkLookAhead, Clock } from '../shared/clock.js';
import { patiently } from '../shared/patiently.js';

/** A plan as it stands on a day (today unless given), and month by month from its start to the end of that term. */
export class GetCourse extends Query<Course> {
  constructor(readonly plan: { readonly accountId: string; readonly planId: string; readonly on?: PlainDate }) {
    super();
  }
}

@QueryHandler(GetCourse)
export class GetCourseHandler implements IQueryHandler<GetCourse> {
  constructor(
    @Inject(AccountReader) private readonly accounts: AccountReader,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ plan: { accountId, planId, on = this.clock.today() } }: GetCourse): Promise<Course> {
    checkLookAhead('on', on, this.clock.today());
    const plan = await this.accounts.existingPlan(accountId, planId, on);
    const history = await this.accounts.existingHistoryOf(accountId, LIMITS.firstDate);
    return { on, plan, months: await patiently(courseOf(history, planId, laterOf(on, plan.termEnd))) };
  }
}
