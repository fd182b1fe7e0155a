import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { idField } from '#contract';
import { Database, readAccounts, withNames, type AccountSummary } from '#store';
import { checked, pageLimitField } from '../shared/arguments.js';
import { Clock } from '../shared/clock.js';

export interface AccountPage {
  readonly accounts: AccountSummary[];
  /** The `after` of the next page, also when this one is empty. */
  readonly next: string;
}

export class ListAccounts extends Query<AccountPage> {
  constructor(
    readonly page: {
      readonly after?: string;
      readonly limit: number;
      readonly prefix?: string;
      readonly accounts?: readonly string[];
    },
  ) {
    super();
  }
}

const pageSchema = z.object({
  after: idField.or(z.literal('')).default(''),
  limit: pageLimitField,
  prefix: idField.or(z.literal('')).optional(),
  accounts: z.array(idField).optional(),
});

@QueryHandler(ListAccounts)
export class ListAccountsHandler implements IQueryHandler<ListAccounts> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute(query: ListAccounts): Promise<AccountPage> {
    const page = checked(pageSchema, query.page);
    const accounts = await withNames(this.database, await readAccounts(this.database, page), this.clock.today());
    return { accounts, next: accounts.at(-1)?.accountId ?? page.after };
  }
}
