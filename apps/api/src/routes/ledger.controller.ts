import { Controller, Get, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { ledgerFilterFields, ReadLedger } from '#billing';
import { idField, LIMITS, storedEntrySchema } from '#contract';
import { ApiProblems, COMMON_PROBLEMS } from '../http/openapi.js';

const LIMIT_RULE = `must be a whole number from 1 to ${LIMITS.ledgerPage}`;

const filterSchema = z.strictObject({
  accountId: idField.optional(),
  ...ledgerFilterFields,
  after: z.string().optional().describe('The `next` of the page before.'),
  limit: z.coerce
    .number(LIMIT_RULE)
    .int(LIMIT_RULE)
    .min(1, LIMIT_RULE)
    .max(LIMITS.ledgerPage, LIMIT_RULE)
    .default(1_000),
});

const pageSchema = z.object({
  entries: z.array(storedEntrySchema).readonly(),
  next: z.string().describe('Pass it as `after`. An empty page has one too.'),
});

@Controller('v1/ledger')
@ApiBearerAuth()
export class LedgerController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @ApiOperation({ summary: 'Read the ledger in the order it was posted' })
  @ApiOkResponse({ description: 'One page.', standardSchema: pageSchema })
  @ApiProblems(COMMON_PROBLEMS)
  readLedger(
    @Query({ schema: filterSchema }) filter: z.infer<typeof filterSchema>,
  ): Promise<z.infer<typeof pageSchema>> {
    return this.queries.execute(new ReadLedger({ ...filter, after: filter.after === '' ? undefined : filter.after }));
  }
}
