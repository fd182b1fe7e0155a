import { Controller, HttpCode, Post, Query, Req } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { GetQuote, ReviseTables, type KeyHolder } from '#billing';
import { dateField, LIMITS, wholeNumber } from '#contract';
import { readingOptionsSchema } from '#files';
import { quoteSchema, type Quote } from '#outlook';
import { Allow, Caller, FINANCE } from '../../http/access.js';
import { requireOwnEvents } from '../../http/account-limits.js';
import { ApiEventsBody, eventsInRequest } from '../../http/request-events.js';

const optionsSchema = z.strictObject({
  through: dateField.optional().describe('Default: the end of this month, or of that of the last event if later.'),
  limit: z.coerce
    .number()
    .pipe(wholeNumber(0, LIMITS.ledgerPage))
    .default(200)
    .describe('The changes to list of each kind.'),
  ...readingOptionsSchema.shape,
});

@Controller('v1/quotes')
@ApiBearerAuth()
export class QuotesController {
  constructor(private readonly queries: QueryBus) {}

  @Post()
  @Allow(FINANCE, 'narrowed')
  @HttpCode(200)
  @ApiOperation({ summary: 'Show what some events would change, storing nothing' })
  @ApiEventsBody()
  @ApiOkResponse({ description: 'The difference that they would make.', standardSchema: quoteSchema })
  async getQuote(
    @Req() request: FastifyRequest,
    @Query({ schema: optionsSchema }) options: z.infer<typeof optionsSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<Quote> {
    const { through, limit } = options;
    const sent = eventsInRequest(request, 'read');
    requireOwnEvents(caller, sent);
    const events = (await this.queries.execute(new ReviseTables(sent))).events.map(({ event }) => event);
    return this.queries.execute(new GetQuote(events, { through, entriesPerKind: limit }));
  }
}
