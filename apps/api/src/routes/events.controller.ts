import { Controller, HttpCode, Post, Req } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiBody, ApiConsumes, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Metrics, RecordEvents, type KeyHolder } from '#billing';
import { Allow, Caller, SENDERS } from '../http/access.js';
import { requireOwnEvents } from '../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS, schemaRef } from '../http/openapi.js';
import { ApiReadingOptions, eventsInRequest } from '../http/request-events.js';

const receiptSchema = z.object({ accepted: z.int(), duplicates: z.int() });

@Controller('v1/events')
@ApiBearerAuth()
export class EventsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly metrics: Metrics,
  ) {}

  @Post()
  @Allow(SENDERS, 'narrowed')
  @HttpCode(200)
  @ApiOperation({ summary: 'Record events, all or none', description: 'Each event may also be a CloudEvent 1.0.' })
  @ApiConsumes('application/json', 'application/x-ndjson', 'text/csv')
  @ApiReadingOptions()
  @ApiBody({ schema: { oneOf: [schemaRef('Event'), { type: 'array', items: schemaRef('Event') }] } })
  @ApiOkResponse({ description: 'The events are durable.', standardSchema: receiptSchema })
  @ApiProblems({
    ...COMMON_PROBLEMS,
    409: 'An id is already used with other content.',
    413: 'Too many bytes or events.',
    415: 'The media type is not supported.',
  })
  async recordEvents(
    @Req() request: FastifyRequest,
    @Caller() caller: KeyHolder,
  ): Promise<z.infer<typeof receiptSchema>> {
    const events = eventsInRequest(request);
    requireOwnEvents(caller, events);
    const command = new RecordEvents(events, { sender: caller.name, role: caller.role, onConflict: 'refuse-all' });
    const { accepted, duplicates } = await this.commands.execute(command);
    this.metrics.countIntake('http', { accepted, duplicates });
    return { accepted, duplicates };
  }
}
