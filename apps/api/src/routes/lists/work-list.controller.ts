import { Controller, Get, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { z } from 'zod';
import { GetWorkList, workListFilterSchema, workListSchema, type WorkList } from '#billing';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

@Controller('v1/work-list')
@ApiBearerAuth()
export class WorkListController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @ApiOperation({ summary: 'List what needs a person' })
  @ApiOkResponse({ description: 'Four lists, each with its full count.', standardSchema: workListSchema })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such account.' })
  getWorkList(
    @Query({ schema: workListFilterSchema }) filter: z.infer<typeof workListFilterSchema>,
  ): Promise<WorkList> {
    return this.queries.execute(new GetWorkList(filter));
  }
}
