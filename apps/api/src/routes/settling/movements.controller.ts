import { Controller, Get, Param, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { GetMovement } from '#billing';
import { idField, monthField } from '#contract';
import { movementSchema, type Movement } from '#outlook';
import { Allow, READERS } from '../../http/access.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

@Controller('v1/accounts/:accountId/movement')
@ApiBearerAuth()
export class MovementsController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @Allow(READERS, 'in-path')
  @ApiOperation({ summary: "Explain why an account's bill differs from that of the period before" })
  @ApiOkResponse({ description: 'An open period is taken as it would close.', standardSchema: movementSchema })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such account.' })
  getMovement(
    @Param('accountId', { schema: idField }) accountId: string,
    @Query({ schema: z.strictObject({ period: monthField }) }) { period }: { period: string },
  ): Promise<Movement> {
    return this.queries.execute(new GetMovement(accountId, period));
  }
}
