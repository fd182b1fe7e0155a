import { Controller, Get, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { z } from 'zod';
import { GetWorkList, workListFilterSchema, workListSchema, type WorkList, type KeyHolder } from '#billing';
import { Allow, Caller, READERS } from '../../http/access.js';
import { accountsOf } from '../../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

@Controller('v1/work-list')
@ApiBearerAuth()
export class WorkListController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: 'List what needs a person' })
  @ApiOkResponse({ description: 'The lists, each with its full count.', standardSchema: workListSchema })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such account.' })
  getWorkList(
    @Query({ schema: workListFilterSchema }) filter: z.infer<typeof workListFilterSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<WorkList> {
    return this.queries.execute(new GetWorkList(filter, accountsOf(caller)));
  }
}
