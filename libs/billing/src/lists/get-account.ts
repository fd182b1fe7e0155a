import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { dateField, NotFound, planViewSchema } from '#contract';
import { Database, readAccounts, type AccountSummary, type Queryable } from '#store';

export const accountSummarySchema = z.object({
  accountId: z.string(),
  closedThrough: dateField.nullable(),
  events: z.int(),
  entries: z.int(),
  circuits: z.int().describe('In service on `closedThrough`.'),
  plans: z.array(planViewSchema).describe('As they stood on `closedThrough`.'),
});

export async function existingAccount(source: Queryable, accountId: string): Promise<AccountSummary> {
  const [account] = await readAccounts(source, { after: '', limit: 1, accounts: [accountId] });
  if (account === undefined) throw new NotFound(`There is no account ${JSON.stringify(accountId)}`);
  return account;
}

export class GetAccount extends Query<AccountSummary> {
  constructor(readonly accountId: string) {
    super();
  }
}

@QueryHandler(GetAccount)
export class GetAccountHandler implements IQueryHandler<GetAccount> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ accountId }: GetAccount): Promise<AccountSummary> {
    return existingAccount(this.database, accountId);
  }
}
