import { Controller, Get, Param, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import {
  cappedSchema,
  CompareReplays,
  ExplainEntry,
  ReplayAccount,
  viewSchema,
  viewsSchema,
  type Explanation,
  type Replay,
  type ReplayDifference,
  type ReplayedEntry,
} from '#billing';
import { amountField, entrySchema, LIMITS, lineSchema, missingRateSchema, storedEntrySchema } from '#contract';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

const pageQuery = viewSchema
  .extend({
    after: z.coerce.number().int().min(0).default(0).describe('The `next` of the page before. Pass its `knownAt` too.'),
    limit: z.coerce.number().int().min(1).max(LIMITS.ledgerPage).default(1_000),
  })
  .strict();
const entries = z.array(
  entrySchema.omit({ id: true, accountId: true, sequence: true, period: true, reverses: true, replaces: true }),
);
const plans = z.array(z.looseObject({ planId: z.string() }));
const totals = z.array(z.object({ month: z.string(), kind: z.string(), count: z.int(), amount: amountField }));
const replaySchema = z.object({
  on: z.string(),
  knownAt: z.string(),
  totals,
  total: amountField,
  plans,
  entries,
  next: z.int().nullable(),
});
const differenceSchema = z.object({
  noLongerDue: entries,
  newlyDue: entries,
  net: amountField,
  plans,
  arrived: cappedSchema,
});
const explanationSchema = z.object({
  entry: storedEntrySchema,
  rates: z.array(lineSchema),
  missingRates: z.array(missingRateSchema),
  readings: z.array(z.object({ name: z.string(), meaning: z.string() })),
  events: cappedSchema,
  corrects: storedEntrySchema.nullable(),
  causedBy: cappedSchema,
  correctedBy: z.array(storedEntrySchema),
  correctionCausedBy: cappedSchema,
});

@Controller('v1')
@ApiBearerAuth()
export class HistoryController {
  constructor(private readonly queries: QueryBus) {}

  @Get('accounts/:accountId/replay')
  @ApiOperation({ summary: 'Recompute an account through a date, as known at a time' })
  @ApiOkResponse({ description: 'The totals, the plans and one page of entries.', standardSchema: replaySchema })
  @ApiProblems(COMMON_PROBLEMS)
  async replay(
    @Param('accountId') accountId: string,
    @Query({ schema: pageQuery }) { after, limit, ...view }: z.infer<typeof pageQuery>,
  ): Promise<Replay & { entries: ReplayedEntry[]; next: number | null }> {
    const page: ReplayedEntry[] = [];
    let seen = 0;
    const replay = await this.queries.execute(
      new ReplayAccount(accountId, view, (month) => {
        page.push(...month.slice(Math.max(after - seen, 0), Math.max(after + limit - seen, 0)));
        seen += month.length;
      }),
    );
    return { ...replay, entries: page, next: after + limit < seen ? after + limit : null };
  }

  @Get('accounts/:accountId/replay/difference')
  @ApiOperation({ summary: 'Compare two replays' })
  @ApiOkResponse({ description: 'What differs.', standardSchema: differenceSchema })
  @ApiProblems(COMMON_PROBLEMS)
  compareReplays(
    @Param('accountId') accountId: string,
    @Query({ schema: viewsSchema.strict() }) views: z.infer<typeof viewsSchema>,
  ): Promise<ReplayDifference> {
    return this.queries.execute(new CompareReplays(accountId, views));
  }

  @Get('entries/:entryId/explanation')
  @ApiOperation({ summary: 'Explain an entry' })
  @ApiOkResponse({ description: 'Its rates, readings, events and corrections.', standardSchema: explanationSchema })
  @ApiProblems(COMMON_PROBLEMS)
  explain(@Param('entryId') entryId: string): Promise<Explanation> {
    return this.queries.execute(new ExplainEntry(entryId));
  }
}
