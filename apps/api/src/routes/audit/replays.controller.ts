import { Controller, Get, Param, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import {
  CompareReplays,
  ReplayAccount,
  replayDifferenceSchema,
  replaySchema,
  twoViewsSchema,
  viewSchema,
} from '#billing';
import type { ReplayDifference } from '#billing';
import { entrySchema, idField, LIMITS, wholeNumber, type Entry } from '#contract';
import { Allow, AUDITORS } from '../../http/access.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

const upTo = (most: number): z.ZodType<number> => z.coerce.number().pipe(wholeNumber(0, most));

const replayQuery = viewSchema.extend({
  after: upTo(Number.MAX_SAFE_INTEGER).default(0).describe('The `next` of the page before. Pass its `knownAt` too.'),
  limit: upTo(LIMITS.ledgerPage).default(1_000),
});
const replayPage = replaySchema.extend({ entries: z.array(entrySchema), next: z.int().nullable() });
const differenceQuery = twoViewsSchema.extend({
  limit: upTo(LIMITS.ledgerPage).default(200).describe('The changes to list of each kind.'),
});

@Controller('v1')
// Generated clients name their classes after tags, so this keeps the tag that it was released with.
@ApiTags('History')
@ApiBearerAuth()
export class ReplaysController {
  constructor(private readonly queries: QueryBus) {}

  @Get('accounts/:accountId/replay')
  @Allow(AUDITORS, 'in-path')
  @ApiOperation({ summary: 'Recompute an account through a date, as it was known at a time' })
  @ApiOkResponse({ description: 'The totals, the plans and one page of entries.', standardSchema: replayPage })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such account.' })
  async replay(
    @Param('accountId', { schema: idField }) accountId: string,
    @Query({ schema: replayQuery }) { after, limit, ...view }: z.infer<typeof replayQuery>,
  ): Promise<z.infer<typeof replayPage>> {
    const replay = await this.queries.execute(new ReplayAccount(accountId, view));
    const last = after + limit;
    const entries: Entry[] = [];
    let count = 0;
    for await (const batch of replay.batches) {
      entries.push(...batch.filter(({ sequence }) => sequence > after && sequence <= last));
      count += batch.length;
    }
    return { ...replay.summary(), entries, next: last < count ? last : null };
  }

  @Get('accounts/:accountId/replay/difference')
  @Allow(AUDITORS, 'in-path')
  @ApiOperation({ summary: 'Compare two replays' })
  @ApiOkResponse({ description: 'What differs.', standardSchema: replayDifferenceSchema })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such account.' })
  compareReplays(
    @Param('accountId', { schema: idField }) accountId: string,
    @Query({ schema: differenceQuery }) { limit, ...views }: z.infer<typeof differenceQuery>,
  ): Promise<ReplayDifference> {
    return this.queries.execute(new CompareReplays(accountId, views, limit));
  }
}
