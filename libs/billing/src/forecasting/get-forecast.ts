import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { PlainDate } from '#calendar';
import { forecast, type Forecast } from '#outlook';
import { AccountReader } from '../accounts/account-reader.js';
import { checkLookAhead, Clock } from '../shared/clock.js';
import { patiently } from '../shared/patiently.js';

export class GetForecast extends Query<Forecast> {
  /** `on` is today unless given. */
  constructor(
    readonly accountId: string,
    readonly on?: PlainDate,
  ) {
    super();
  }
}

@QueryHandler(GetForecast)
export class GetForecastHandler implements IQueryHandler<GetForecast> {
  constructor(
    @Inject(AccountReader) private readonly accounts: AccountReader,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ accountId, on = this.clock.today() }: GetForecast): Promise<Forecast> {
    checkLookAhead('on', on, this.clock.today());
    return patiently(forecast(await this.accounts.existingHistoryOf(accountId, on), on));
  }
}
