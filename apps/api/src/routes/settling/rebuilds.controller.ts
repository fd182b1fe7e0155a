import { Body, Controller, HttpCode, Post, Query } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { PreviewRebuild, RebuildAccounts, rebuildSchema, type KeyHolder, type Rebuild } from '#billing';
import { EVERY_ACCOUNT, idField, LIMITS, wholeNumber } from '#contract';
import { Allow, Caller, FINANCE } from '../../http/access.js';
import { requireOwnAccount } from '../../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';
import { HttpProblem } from '../../http/problem.js';

const requestSchema = z
  .strictObject({
    accountId: idField.optional().describe('Without it, every account.'),
    dryRun: z.boolean().describe('True only reports what would be posted.'),
    changes: wholeNumber(0, LIMITS.ledgerPage).optional().describe('In a dry run, how many changes to list.'),
  })
  .refine(({ dryRun, changes }) => dryRun || changes === undefined, { path: ['changes'], error: 'needs dryRun' });

@Controller('v1/rebuilds')
@ApiBearerAuth()
export class RebuildsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Post()
  @Allow(FINANCE, 'narrowed')
  @HttpCode(200)
  @ApiOperation({ summary: "Bring closed days in line with today's rules, or see what that would post" })
  @ApiOkResponse({ description: 'What was posted, or would be.', standardSchema: rebuildSchema })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such account.' })
  async rebuild(
    @Body({ schema: requestSchema }) { accountId, dryRun, changes }: z.infer<typeof requestSchema>,
    @Query({ schema: z.strictObject({}) }) _none: object,
    @Caller() caller: KeyHolder,
  ): Promise<Rebuild> {
    requireOwnAccount(caller, accountId ?? EVERY_ACCOUNT, { where: 'body', field: 'accountId' });
    if (dryRun) return this.queries.execute(new PreviewRebuild(accountId, changes));
    const posted = await this.commands.execute(new RebuildAccounts(accountId));
    if (posted.failed.length === 0) return posted;
    throw new HttpProblem(503, 'The accounts in "failed" were not rebuilt. The others were.', {
      failed: posted.failed,
      posted,
    });
  }
}
