import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { PlainDate } from '#calendar';
import { EVERY_ACCOUNT, NotFound } from '#contract';
import { listRates, type RateFilter, type RatesReport } from '#outlook';
import { Database, readAlwaysNeeded, readProgress } from '#store';
import { Clock } from '../shared/clock.js';
import { patiently } from '../shared/patiently.js';

/** The rates in force on a day, today by default, for one account or for every account that has none of its own. */
export class ListRates extends Query<RatesReport> {
  constructor(readonly filter: RateFilter & { readonly on?: PlainDate; readonly accountId?: string }) {
    super();
  }
}

@QueryHandler(ListRates)
export class ListRatesHandler implements IQueryHandler<ListRates> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ filter }: ListRates): Promise<RatesReport> {
    const { accountId = EVERY_ACCOUNT, on = this.clock.today() } = filter;
    if (accountId !== EVERY_ACCOUNT && (await readProgress(this.database, accountId)) === undefined)
      throw new NotFound(`There is no account ${JSON.stringify(accountId)}`);
    const accounts = [...new Set([EVERY_ACCOUNT, accountId])];
    const logged = await readAlwaysNeeded(
      this.database,
      accounts.map((id) => ({ accountId: id, eventsLogged: Number.MAX_SAFE_INTEGER })),
    );
    const logs = [...logged.values()].map((log) => log.map(({ event }) => event));
    return patiently(listRates(logs, { ...filter, on }));
  }
}
