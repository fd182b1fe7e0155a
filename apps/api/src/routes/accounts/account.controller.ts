import { Controller, Get, Param, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import type { z } from 'zod';
import {
  accountSummarySchema,
  circuitFilterSchema,
  circuitPageSchema,
  eventFilterSchema,
  eventPageSchema,
  fateSchema,
  GetAccount,
  GetFate,
  ListCircuits,
  ListEvents,
  ListPlans,
  ListReviews,
  planFilterSchema,
  planPageSchema,
  reviewFilterSchema,
  reviewPageSchema,
  type Fate,
  type KeyHolder,
} from '#billing';
import { EVERY_ACCOUNT, idField } from '#contract';
import { Allow, ANY_ROLE, Caller, READERS } from '../../http/access.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';
import { HttpProblem } from '../../http/problem.js';

const PROBLEMS = { ...COMMON_PROBLEMS, 404: 'There is no such account.' };

@Controller('v1/accounts/:accountId')
// Generated clients name their classes after tags, so this keeps the tag that it was released with.
@ApiTags('AccountLists')
@ApiBearerAuth()
export class AccountController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @Allow(READERS, 'in-path')
  @ApiOperation({ summary: 'Sum up an account' })
  @ApiOkResponse({ description: 'The account as it was last settled.', standardSchema: accountSummarySchema })
  @ApiProblems(PROBLEMS)
  getAccount(
    @Param('accountId', { schema: idField }) accountId: string,
  ): Promise<z.infer<typeof accountSummarySchema>> {
    return this.queries.execute(new GetAccount(accountId));
  }

  @Get('plans')
  @Allow(READERS, 'in-path')
  @ApiOperation({ summary: "List an account's plans on a day, ended ones too" })
  @ApiOkResponse({ description: 'One page, by id.', standardSchema: planPageSchema })
  @ApiProblems(PROBLEMS)
  listPlans(
    @Param('accountId', { schema: idField }) accountId: string,
    @Query({ schema: planFilterSchema }) filter: z.infer<typeof planFilterSchema>,
  ): Promise<z.infer<typeof planPageSchema>> {
    return this.queries.execute(new ListPlans(accountId, filter));
  }

  @Get('circuits')
  @Allow(READERS, 'in-path')
  @ApiOperation({ summary: "List an account's circuits in service on a day" })
  @ApiOkResponse({ description: 'One page, by id.', standardSchema: circuitPageSchema })
  @ApiProblems(PROBLEMS)
  listCircuits(
    @Param('accountId', { schema: idField }) accountId: string,
    @Query({ schema: circuitFilterSchema }) filter: z.infer<typeof circuitFilterSchema>,
  ): Promise<z.infer<typeof circuitPageSchema>> {
    return this.queries.execute(new ListCircuits(accountId, filter));
  }

  @Get('reviews')
  @Allow(READERS, 'in-path')
  @ApiOperation({ summary: "List an account's standing annual and monthly reviews" })
  @ApiOkResponse({ description: 'One page, in the order of the ledger.', standardSchema: reviewPageSchema })
  @ApiProblems(PROBLEMS)
  listReviews(
    @Param('accountId', { schema: idField }) accountId: string,
    @Query({ schema: reviewFilterSchema }) filter: z.infer<typeof reviewFilterSchema>,
  ): Promise<z.infer<typeof reviewPageSchema>> {
    return this.queries.execute(new ListReviews(accountId, filter));
  }

  @Get('events')
  @Allow(READERS, 'in-path')
  @ApiOperation({ summary: "List an account's events and closes" })
  @ApiOkResponse({ description: 'One page, by arrival.', standardSchema: eventPageSchema })
  @ApiProblems(PROBLEMS)
  listEvents(
    @Param('accountId', { schema: idField }) accountId: string,
    @Query({ schema: eventFilterSchema }) filter: z.infer<typeof eventFilterSchema>,
  ): Promise<z.infer<typeof eventPageSchema>> {
    return this.queries.execute(new ListEvents(accountId, filter));
  }

  @Get('events/:eventId')
  @Allow(ANY_ROLE, 'in-path')
  @ApiOperation({
    summary: 'Say whether an event applied, is scheduled, is rejected, is void or is held',
    description: 'It needs no close, and shows no money. Account `*` is for finance, auditor and admin.',
  })
  @ApiOkResponse({ description: 'Its fate if no further event comes.', standardSchema: fateSchema })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'The account has no such event.' })
  getFate(
    @Param('accountId', { schema: idField }) accountId: string,
    @Param('eventId', { schema: idField }) eventId: string,
    @Caller() { role }: KeyHolder,
  ): Promise<Fate> {
    if (accountId === EVERY_ACCOUNT && !READERS.some((reader) => reader === role))
      throw new HttpProblem(403, `A key with the role ${role} may not ask about the events for all accounts.`);
    return this.queries.execute(new GetFate(accountId, eventId));
  }
}
