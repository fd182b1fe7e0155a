import { Controller, Get, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { accountSummarySchema, ListAccounts, type AccountPage, type KeyHolder } from '#billing';
import { Allow, Caller, READERS } from '../../http/access.js';
import { accountsOf } from '../../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

const filterSchema = z.strictObject({
  prefix: z.string().optional().describe('How the id begins.'),
  after: z.string().optional().describe('The `next` of the page before.'),
  limit: z.coerce.number().int().min(1).max(1_000).default(100),
});

@Controller('v1/accounts')
@ApiBearerAuth()
export class AccountsController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: 'List accounts with their plans' })
  @ApiOkResponse({
    description: 'One page.',
    standardSchema: z.object({ accounts: z.array(accountSummarySchema), next: z.string() }),
  })
  @ApiProblems(COMMON_PROBLEMS)
  listAccounts(
    @Query({ schema: filterSchema }) filter: z.infer<typeof filterSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<AccountPage> {
    return this.queries.execute(new ListAccounts({ ...filter, accounts: accountsOf(caller) }));
  }
}
