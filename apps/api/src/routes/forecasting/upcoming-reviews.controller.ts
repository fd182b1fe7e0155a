import { Controller, Get, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { z } from 'zod';
import { GetUpcomingReviews, upcomingReviewsFilterSchema, upcomingReviewsSchema } from '#billing';
import type { KeyHolder, UpcomingReviews } from '#billing';
import { Allow, Caller, READERS } from '../../http/access.js';
import { accountsOf } from '../../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

@Controller('v1/upcoming-reviews')
@ApiBearerAuth()
export class UpcomingReviewsController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: 'Forecast the next reviews over all accounts, with the money at risk' })
  @ApiOkResponse({ description: 'What happens if no further event comes.', standardSchema: upcomingReviewsSchema })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such account.' })
  getUpcomingReviews(
    @Query({ schema: upcomingReviewsFilterSchema }) filter: z.infer<typeof upcomingReviewsFilterSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<UpcomingReviews> {
    return this.queries.execute(new GetUpcomingReviews(filter, accountsOf(caller)));
  }
}
