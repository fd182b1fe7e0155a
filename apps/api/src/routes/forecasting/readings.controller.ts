import { Controller, Get, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { GetReadings, type KeyHolder } from '#billing';
import { dateField, idField } from '#contract';
import { readingsReportSchema, type ReadingsReport } from '#outlook';
import { Allow, Caller, READERS } from '../../http/access.js';
import { accountsOf } from '../../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

const filterSchema = z.strictObject({
  through: dateField.describe('The last day to bill.'),
  accountId: idField.optional().describe('Default: every account that the key may see.'),
});

@Controller('v1/readings')
@ApiBearerAuth()
export class ReadingsController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: 'Show what each alternative reading of the tariffs is worth, storing nothing' })
  @ApiOkResponse({ description: 'Each alternative, valued by itself.', standardSchema: readingsReportSchema })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such account.' })
  getReadings(
    @Query({ schema: filterSchema }) filter: z.infer<typeof filterSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<ReadingsReport> {
    return this.queries.execute(new GetReadings(filter, accountsOf(caller)));
  }
}
