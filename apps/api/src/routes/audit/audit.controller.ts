import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Body, Controller, Get, HttpCode, Post, Query, StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { digestSchema, isIntact, verdictSchema, type Digest, type Verdict } from '#audit';
import { GetDigest, VerifyBooks, WriteBundle, type KeyHolder } from '#billing';
import { idField } from '#contract';
import { Allow, AUDITORS, Caller, READERS } from '../../http/access.js';
import { accountsOf } from '../../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

const scopeSchema = z.strictObject({ accountId: idField.optional().describe('Without it, every account of the key.') });
const keptSchema = z.strictObject({
  digests: z.array(digestSchema.refine(isIntact, 'does not match its own hash')).optional(),
});
type Scope = z.infer<typeof scopeSchema>;

@Controller('v1')
@ApiBearerAuth()
export class AuditController {
  constructor(private readonly queries: QueryBus) {}

  @Get('digest')
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: 'The heads of the chains, to keep outside the database' })
  @ApiOkResponse({ description: 'The current digest.', standardSchema: digestSchema })
  @ApiProblems(COMMON_PROBLEMS)
  getDigest(@Query({ schema: scopeSchema }) scope: Scope, @Caller() caller: KeyHolder): Promise<Digest> {
    return this.queries.execute(new GetDigest({ ...scope, accounts: accountsOf(caller) }));
  }

  @Post('verifications')
  @Allow(AUDITORS, 'narrowed')
  @HttpCode(200)
  @ApiOperation({ summary: 'Check the chains and recompute the ledger' })
  @ApiOkResponse({ description: 'What was checked, and any faults.', standardSchema: verdictSchema })
  @ApiProblems(COMMON_PROBLEMS)
  verifyBooks(
    @Query({ schema: scopeSchema }) scope: Scope,
    @Body({ schema: keptSchema }) kept: z.infer<typeof keptSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<Verdict> {
    return this.queries.execute(new VerifyBooks({ ...scope, accounts: accountsOf(caller) }, kept));
  }

  @Get('audit-bundle')
  @Allow(AUDITORS, 'narrowed')
  @ApiOperation({ summary: 'Stream an audit bundle' })
  @ApiOkResponse({ description: 'The bundle.', content: { 'text/plain': { schema: { type: 'string' } } } })
  @ApiProblems(COMMON_PROBLEMS)
  getAuditBundle(@Query({ schema: scopeSchema }) scope: Scope, @Caller() caller: KeyHolder): Promise<StreamableFile> {
    return new Promise((resolve, reject) => {
      const write = (text: AsyncIterable<string>): Promise<void> => {
        const body = new PassThrough();
        resolve(new StreamableFile(body, { type: 'text/plain; charset=utf-8' }));
        return pipeline(text, body);
      };
      this.queries.execute(new WriteBundle(write, { ...scope, accounts: accountsOf(caller) })).catch(reject);
    });
  }
}
