import { Controller, Get, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { z } from 'zod';
import { findingFilterSchema, findingListSchema, ListFindings, type FindingList, type KeyHolder } from '#billing';
import { Allow, ANY_ROLE, Caller } from '../../http/access.js';
import { accountsOf } from '../../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

@Controller('v1/findings')
@ApiBearerAuth()
export class FindingsController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @Allow(ANY_ROLE, 'narrowed')
  @ApiOperation({ summary: 'List the open findings' })
  @ApiOkResponse({
    description: 'The findings as of now, by code. The role provisioning gets no `cost` and no `amount`.',
    standardSchema: findingListSchema,
  })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such account.' })
  listFindings(
    @Query({ schema: findingFilterSchema }) filter: z.infer<typeof findingFilterSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<FindingList> {
    return this.queries.execute(new ListFindings(filter, { role: caller.role, limitedTo: accountsOf(caller) }));
  }
}
