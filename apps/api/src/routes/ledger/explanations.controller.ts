import { Controller, Get, Param } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { ExplainEntry, explanationSchema, type Explanation } from '#billing';
import { Allow, READERS } from '../../http/access.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

@Controller('v1')
// Generated clients name their classes after tags, so this keeps the tag that it was released with.
@ApiTags('History')
@ApiBearerAuth()
export class ExplanationsController {
  constructor(private readonly queries: QueryBus) {}

  @Get('entries/:entryId/explanation')
  @Allow(READERS, 'in-path')
  @ApiOperation({ summary: 'Explain an entry' })
  @ApiOkResponse({ description: 'Its rates, readings, events and corrections.', standardSchema: explanationSchema })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such entry.' })
  explain(@Param('entryId') entryId: string): Promise<Explanation> {
    return this.queries.execute(new ExplainEntry(entryId));
  }
}
