import { Controller, HttpCode, Post, Req } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { PreviewEvents, previewSchema, type KeyHolder, type Preview } from '#billing';
import { Allow, Caller, SENDERS } from '../http/access.js';
import { requireOwnEvents } from '../http/account-limits.js';
import { ApiEventsBody, ApiReadingOptions, eventsInRequest } from '../http/request-events.js';

@Controller('v1/previews')
@ApiBearerAuth()
export class PreviewsController {
  constructor(private readonly queries: QueryBus) {}

  @Post()
  @Allow(SENDERS, 'narrowed')
  @HttpCode(200)
  @ApiOperation({ summary: 'Check events as recording would, storing nothing' })
  @ApiEventsBody()
  @ApiReadingOptions()
  @ApiOkResponse({ description: 'The events would be taken.', standardSchema: previewSchema })
  previewEvents(@Req() request: FastifyRequest, @Caller() caller: KeyHolder): Promise<Preview> {
    const events = eventsInRequest(request);
    requireOwnEvents(caller, events);
    return this.queries.execute(new PreviewEvents(events, { sender: caller.name, role: caller.role }));
  }
}
