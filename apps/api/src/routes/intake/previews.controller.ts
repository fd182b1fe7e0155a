import { Controller, HttpCode, Post, Req } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation, ApiQuery } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { PreviewEvents, previewSchema, type KeyHolder, type Preview } from '#billing';
import type { PlainDate } from '#calendar';
import { dateField, problemsIn, Refusal } from '#contract';
import { Allow, Caller, SENDERS } from '../../http/access.js';
import { accountsOf, requireOwnEvents } from '../../http/account-limits.js';
import { ApiEventsBody, ApiReadingOptions, eventsInRequest } from '../../http/request-events.js';

function throughIn(through: unknown): PlainDate | undefined {
  const { data, error } = dateField.optional().safeParse(through);
  if (error)
    throw new Refusal(problemsIn(error, through).map((problem) => ({ ...problem, where: 'query', field: 'through' })));
  return data;
}

@Controller('v1/previews')
@ApiBearerAuth()
export class PreviewsController {
  constructor(private readonly queries: QueryBus) {}

  @Post()
  @Allow(SENDERS, 'narrowed')
  @HttpCode(200)
  @ApiOperation({ summary: 'Show what recording some events would bring, storing nothing' })
  @ApiEventsBody()
  @ApiReadingOptions()
  @ApiQuery({
    name: 'through',
    required: false,
    type: String,
    description: 'How far to look. Default: the end of the last month that the events touch.',
  })
  @ApiOkResponse({ description: 'The events would be taken.', standardSchema: previewSchema })
  previewEvents(@Req() request: FastifyRequest, @Caller() caller: KeyHolder): Promise<Preview> {
    const { through } = request.query as Record<string, unknown>;
    const events = eventsInRequest(request);
    requireOwnEvents(caller, events);
    return this.queries.execute(
      new PreviewEvents(
        events,
        { sender: caller.name, role: caller.role, limitedTo: accountsOf(caller) },
        throughIn(through),
      ),
    );
  }
}
