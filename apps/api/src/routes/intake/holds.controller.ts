import { applyDecorators, Body, Controller, Get, HttpCode, Param, Post, Query } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import {
  DecideHolds,
  holdFilterSchema,
  holdPageSchema,
  holdsDecidedSchema,
  holdsRequestSchema,
  ListHolds,
} from '#billing';
import type { HoldDecision, HoldPage, HoldsDecided, HoldsRequest, KeyHolder } from '#billing';
import { Allow, Caller, FINANCE } from '../../http/access.js';
import { accountsOf } from '../../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

const noQuery = z.strictObject({});
const oneHoldSchema = holdsRequestSchema.omit({ ids: true }).optional();
type OneHold = z.infer<typeof oneHoldSchema>;

const Decides = (summary: string): MethodDecorator =>
  applyDecorators(
    Allow(FINANCE, 'narrowed'),
    HttpCode(200),
    ApiOperation({ summary }),
    ApiOkResponse({ description: 'The holds as they now stand.', standardSchema: holdsDecidedSchema }),
    ApiProblems({
      ...COMMON_PROBLEMS,
      404: "There is no such hold among the key's accounts.",
      409: 'A hold has been decided the other way.',
    }),
  );

@Controller('v1/holds')
@ApiBearerAuth()
export class HoldsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Get()
  @Allow(FINANCE, 'narrowed')
  @ApiOperation({ summary: 'List held events, each with its effect in money' })
  @ApiOkResponse({ description: 'A page of holds, oldest first.', standardSchema: holdPageSchema })
  @ApiProblems(COMMON_PROBLEMS)
  listHolds(
    @Query({ schema: holdFilterSchema }) filter: z.infer<typeof holdFilterSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<HoldPage> {
    return this.queries.execute(new ListHolds(filter, accountsOf(caller)));
  }

  @Post(':holdId/release')
  @Decides('Let a held event into the log')
  releaseHold(
    @Param('holdId') id: string,
    @Body({ schema: oneHoldSchema }) request: OneHold,
    @Query({ schema: noQuery }) _none: object,
    @Caller() caller: KeyHolder,
  ): Promise<HoldsDecided> {
    return this.decide('released', { ...request, ids: [id] }, caller);
  }

  @Post(':holdId/discard')
  @Decides('Keep a held event out of the log for good')
  discardHold(
    @Param('holdId') id: string,
    @Body({ schema: oneHoldSchema }) request: OneHold,
    @Query({ schema: noQuery }) _none: object,
    @Caller() caller: KeyHolder,
  ): Promise<HoldsDecided> {
    return this.decide('discarded', { ...request, ids: [id] }, caller);
  }

  @Post('release')
  @Decides('Release several holds, all or none')
  releaseHolds(
    @Body({ schema: holdsRequestSchema }) request: HoldsRequest,
    @Query({ schema: noQuery }) _none: object,
    @Caller() caller: KeyHolder,
  ): Promise<HoldsDecided> {
    return this.decide('released', request, caller);
  }

  @Post('discard')
  @Decides('Discard several holds, all or none')
  discardHolds(
    @Body({ schema: holdsRequestSchema }) request: HoldsRequest,
    @Query({ schema: noQuery }) _none: object,
    @Caller() caller: KeyHolder,
  ): Promise<HoldsDecided> {
    return this.decide('discarded', request, caller);
  }

  private decide(decision: HoldDecision, request: HoldsRequest, caller: KeyHolder): Promise<HoldsDecided> {
    return this.commands.execute(
      new DecideHolds(decision, request, { name: caller.name, accounts: accountsOf(caller) }),
    );
  }
}
