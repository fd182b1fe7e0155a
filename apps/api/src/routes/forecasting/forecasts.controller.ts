import { Controller, Get, Param, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { GetCourse, GetForecast, GetLeavingCosts } from '#billing';
import { dateField, idField } from '#contract';
import { courseSchema, forecastSchema, leavingCostSchema, type Course, type Forecast } from '#outlook';
import { Allow, READERS } from '../../http/access.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

const daySchema = z.strictObject({ on: dateField.optional().describe('The day to look from. Default: today.') });
const scheduleSchema = z.object({ costs: z.array(leavingCostSchema) });

@Controller('v1/accounts/:accountId')
@ApiBearerAuth()
export class ForecastsController {
  constructor(private readonly queries: QueryBus) {}

  @Get('forecast')
  @Allow(READERS, 'in-path')
  @ApiOperation({ summary: "Forecast each running plan's next review, and price leaving it" })
  @ApiOkResponse({ description: 'What happens if no further event comes.', standardSchema: forecastSchema })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such account.' })
  getForecast(
    @Param('accountId', { schema: idField }) accountId: string,
    @Query({ schema: daySchema }) { on }: z.infer<typeof daySchema>,
  ): Promise<Forecast> {
    return this.queries.execute(new GetForecast(accountId, on));
  }

  @Get('plans/:planId/course')
  @Allow(READERS, 'in-path')
  @ApiOperation({ summary: 'Follow a plan month by month, from its start to the end of its term' })
  @ApiOkResponse({ description: 'Months ahead assume that no further event comes.', standardSchema: courseSchema })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such account or plan.' })
  getCourse(
    @Param('accountId', { schema: idField }) accountId: string,
    @Param('planId', { schema: idField }) planId: string,
    @Query({ schema: daySchema }) { on }: z.infer<typeof daySchema>,
  ): Promise<Course> {
    return this.queries.execute(new GetCourse({ accountId, planId, on }));
  }

  @Get('plans/:planId/leaving-costs')
  @Allow(READERS, 'in-path')
  @ApiOperation({ summary: 'Price leaving a plan on a day, and on the first of each later month of its term' })
  @ApiOkResponse({ description: 'Empty for a plan that has ended.', standardSchema: scheduleSchema })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such account or plan.' })
  async getLeavingCosts(
    @Param('accountId', { schema: idField }) accountId: string,
    @Param('planId', { schema: idField }) planId: string,
    @Query({ schema: daySchema }) { on }: z.infer<typeof daySchema>,
  ): Promise<z.infer<typeof scheduleSchema>> {
    return { costs: await this.queries.execute(new GetLeavingCosts({ accountId, planId, on })) };
  }
}
