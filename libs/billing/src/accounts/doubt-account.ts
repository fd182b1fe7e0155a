import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { EVERY_ACCOUNT } from '#contract';
import { Database, hasEvents, type Queryable } from '#store';

export async function doubtsAboutAccount(source: Queryable, accountId?: string): Promise<string[]> {
  if (accountId === undefined || accountId === EVERY_ACCOUNT || (await hasEvents(source, accountId))) return [];
  return [`account ${JSON.stringify(accountId)} has no events, so there is nothing to bill; check the id`];
}

/** Yields a warning if the id looks mistyped, so that an empty answer is not taken for an account that owes nothing. */
export class DoubtAccount extends Query<string[]> {
  constructor(readonly accountId?: string) {
    super();
  }
}

@QueryHandler(DoubtAccount)
export class DoubtAccountHandler implements IQueryHandler<DoubtAccount> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ accountId }: DoubtAccount): Promise<string[]> {
    return doubtsAboutAccount(this.database, accountId);
  }
}
