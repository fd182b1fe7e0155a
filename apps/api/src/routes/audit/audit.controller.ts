import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Body, Controller, Get, HttpCode, Post, Query, StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { digestSchema, isIntact, verdictSchema, type Digest, type Verdict } from '#audit';
import { GetDigest, VerifyBooks, WriteBundle } from '#billing';
import { idField } from '#contract';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

const scopeSchema = z.strictObject({ accountId: idField.optional().describe('Without it, every account.') });
const keptSchema = z.strictObject({
  digests: z.array(digestSchema.refine(isIntact, 'does not match its own hash')).optional(),
});
type Scope = z.infer<typeof scopeSchema>;

const accountsIn = ({ accountId }: Scope): string[] | undefined => (accountId === undefined ? undefined : [accountId]);

@Controller('v1')
@ApiBearerAuth()
export class AuditController {
  constructor(private readonly queries: QueryBus) {}

  @Get('digest')
  @ApiOperation({ summary: 'The heads of the chains, to keep outside the database' })
  @ApiOkResponse({ description: 'The current digest.', standardSchema: digestSchema })
  @ApiProblems(COMMON_PROBLEMS)
  getDigest(@Query({ schema: scopeSchema }) scope: Scope): Promise<Digest> {
    return this.queries.execute(new GetDigest(accountsIn(scope)));
  }

  @Post('verifications')
  @HttpCode(200)
  @ApiOperation({ summary: 'Check the chains and recompute the ledger' })
  @ApiOkResponse({ description: 'What was checked, and any faults.', standardSchema: verdictSchema })
  @ApiProblems(COMMON_PROBLEMS)
  verifyBooks(
    @Query({ schema: scopeSchema }) scope: Scope,
    @Body({ schema: keptSchema }) kept: z.infer<typeof keptSchema>,
  ): Promise<Verdict> {
    return this.queries.execute(new VerifyBooks(accountsIn(scope), kept));
  }

  @Get('audit-bundle')
  @ApiOperation({ summary: 'Stream an audit bundle' })
  @ApiOkResponse({ description: 'The bundle.', content: { 'text/plain': { schema: { type: 'string' } } } })
  @ApiProblems(COMMON_PROBLEMS)
  getAuditBundle(@Query({ schema: scopeSchema }) scope: Scope): Promise<StreamableFile> {
    return new Promise((resolve, reject) => {
      const write = (text: AsyncIterable<string>): Promise<void> => {
        const body = new PassThrough();
        resolve(new StreamableFile(body, { type: 'text/plain; charset=utf-8' }));
        return pipeline(text, body);
      };
      this.queries.execute(new WriteBundle(write, accountsIn(scope))).catch(reject);
    });
  }
}
