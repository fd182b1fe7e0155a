import { Body, Controller, Get, HttpCode, Post, Query, StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { digestSchema, isIntact, parseKey, verdictSchema, type Digest, type Verdict } from '#audit';
import { GetDigest, VerifyBooks, WriteBundle, WriteEventLog, type KeyHolder } from '#billing';
import { idField } from '#contract';
import { Allow, AUDITORS, Caller, READERS } from '../../http/access.js';
import { accountsOf } from '../../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';
import { streamed } from '../../http/streamed.js';

const scopeSchema = z.strictObject({ accountId: idField.optional().describe('Without it, every account of the key.') });
const keptSchema = z.strictObject({
  digests: z.array(digestSchema.refine(isIntact, 'does not match its own hash')).optional(),
  publicKey: z
    .string()
    .optional()
    .describe('Ed25519, in PEM form. Each digest must then be signed with its private key.'),
  strict: z.boolean().optional().describe('Makes a difference under newer rules a fault.'),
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
    @Body({ schema: keptSchema }) { publicKey: pem, ...checking }: z.infer<typeof keptSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<Verdict> {
    const publicKey = pem === undefined ? undefined : parseKey('public', pem, 'publicKey');
    // One core is left for other requests.
    return this.queries.execute(
      new VerifyBooks({ ...scope, accounts: accountsOf(caller) }, { ...checking, publicKey, spareCores: 1 }),
    );
  }

  @Get('audit-bundle')
  @Allow(AUDITORS, 'narrowed')
  @ApiOperation({ summary: 'Stream an audit bundle' })
  @ApiOkResponse({ description: 'The bundle.', content: { 'text/plain': { schema: { type: 'string' } } } })
  @ApiProblems(COMMON_PROBLEMS)
  getAuditBundle(@Query({ schema: scopeSchema }) scope: Scope, @Caller() caller: KeyHolder): Promise<StreamableFile> {
    const covered = { ...scope, accounts: accountsOf(caller) };
    return streamed('text/plain', (write) => this.queries.execute(new WriteBundle(write, covered)));
  }

  @Get('event-log')
  @Allow(AUDITORS, 'narrowed')
  @ApiOperation({ summary: 'Stream the recorded events, as `bill` takes them' })
  @ApiOkResponse({
    description: 'One event a line.',
    content: { 'application/x-ndjson': { schema: { type: 'string' } } },
  })
  @ApiProblems(COMMON_PROBLEMS)
  getEventLog(@Query({ schema: scopeSchema }) scope: Scope, @Caller() caller: KeyHolder): Promise<StreamableFile> {
    const covered = { ...scope, accounts: accountsOf(caller) };
    return streamed('application/x-ndjson', (write) => this.queries.execute(new WriteEventLog(write, covered)));
  }
}
