import { Controller, HttpCode, Post, Req } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Metrics, RecordEvents, type KeyHolder } from '#billing';
import { Allow, Caller, SENDERS } from '../../http/access.js';
import { requireOwnEvents } from '../../http/account-limits.js';
import { ApiEventsBody, ApiReadingOptions, eventsInRequest } from '../../http/request-events.js';
import { warn } from '../../http/warnings.js';

const receiptSchema = z.object({
  accepted: z.int(),
  duplicates: z.int(),
  held: z.int().optional().describe('How many wait outside the log for a person. Present when holds are on.'),
});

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
  @ApiEventsBody()
  @ApiReadingOptions()
  @ApiOkResponse({ description: 'The events are durable.', standardSchema: receiptSchema })
  async recordEvents(
    @Req() request: FastifyRequest,
    @Caller() caller: KeyHolder,
  ): Promise<z.infer<typeof receiptSchema>> {
    const events = eventsInRequest(request);
    requireOwnEvents(caller, events);
    const command = new RecordEvents(events, { sender: caller.name, role: caller.role, onConflict: 'refuse-all' });
    const { accepted, duplicates, held, warnings = [] } = await this.commands.execute(command);
    for (const text of warnings) warn(request, text);
    this.metrics.countIntake('http', { accepted, duplicates, held });
    return { accepted, duplicates, held };
  }
}
