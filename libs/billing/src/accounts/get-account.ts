import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { dateField, NotFound, planViewSchema } from '#contract';
import {
  Database,
  readAccounts,
  readDescriptions,
  type AccountFigures,
  type AccountSummary,
  type Queryable,
} from '#store';
import { Clock } from '../shared/clock.js';

export const accountSummarySchema = z.object({
  accountId: z.string(),
  name: z.string().nullable().describe('From the `account.described` in force today, as is `ban`.'),
  ban: z.string().nullable().describe('The billing account number.'),
  closedThrough: dateField.nullable(),
  events: z.int(),
  entries: z.int(),
  circuits: z.int().describe('In service on `closedThrough`.'),
  plans: z.array(planViewSchema).describe('As they stood on `closedThrough`.'),
});

export async function existingAccount(source: Queryable, accountId: string): Promise<AccountFigures> {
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
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ accountId }: GetAccount): Promise<AccountSummary> {
    const account = await existingAccount(this.database, accountId);
    const description = (await readDescriptions(this.database, [accountId], { on: this.clock.today() })).get(accountId);
    return { ...account, name: description?.name ?? null, ban: description?.ban ?? null };
  }
}
