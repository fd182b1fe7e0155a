import { Body, Controller, Get, HttpCode, Post, Query, Req, Res, type StreamableFile } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { digestSchema, withLastField } from '#audit';
import {
  CloseBooks,
  closingDatesSchema,
  GetClosingDates,
  ListTrialEntries,
  trialEntriesFilterSchema,
  trialEntriesSchema,
  trialSchema,
  TryClose,
  WriteClosingDigest,
} from '#billing';
import type { ClosingDates, KeyHolder, Trial, TrialEntries } from '#billing';
import { amountField, dateField, EVERY_ACCOUNT, idField, Refusal } from '#contract';
import { Allow, Caller, FINANCE, READERS } from '../../http/access.js';
import { accountsOf, requireOwnAccount } from '../../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';
import { beginProblem, HttpProblem, PROBLEM_MEDIA_TYPE } from '../../http/problem.js';
import { streamed } from '../../http/streamed.js';

const closeSchema = z.strictObject({
  through: dateField.describe('The last day to bill. Not after today, except in a dry run.'),
  accountId: idField.optional().describe('Without it, every account, also those that arrive later.'),
  dryRun: z.boolean().optional().describe('Answers with a trial close, and writes nothing.'),
  digest: z.boolean().optional().describe('With false, the answer has no digest.'),
  expect: z
    .string()
    .optional()
    .describe("A trial's `fingerprint`. The close goes ahead only if the books still give it."),
});
type Close = z.infer<typeof closeSchema>;
type Text = AsyncIterable<string>;

const switchField = z.stringbool({ truthy: ['true', '1', ''], falsy: ['false', '0'] }).optional();

// A close cannot be undone, so what the query asks for is honoured as if it stood in the body, or else refused.
const querySchema = closeSchema.partial().extend({ dryRun: switchField, digest: switchField });

function merged(body: Close, query: z.infer<typeof querySchema>): Close {
  const close = { ...query, ...body };
  const clashes = Object.entries(query).filter(([name, value]) => close[name as keyof Close] !== value);
  if (clashes.length > 0)
    throw new Refusal(clashes.map(([field]) => ({ where: 'query', field, message: "differs from the body's" })));
  if (close.dryRun === true && close.expect !== undefined)
    throw new Refusal([{ field: 'expect', message: 'has no effect in a dry run' }]);
  return close;
}

const closedSchema = z.object({
  through: dateField,
  accounts: z.int(),
  entries: z.int().describe('How many this close posted.'),
  total: amountField,
  rejections: z.int().describe('How many stand.'),
  unratedCircuits: z.int().describe('How many stand.'),
  digest: digestSchema,
  warnings: z.array(z.string()).optional(),
});

@Controller('v1/closes')
@ApiBearerAuth()
export class ClosesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Post()
  @Allow(FINANCE, 'narrowed')
  @HttpCode(200)
  @ApiOperation({ summary: 'Post all that is due through a date' })
  @ApiOkResponse({
    description:
      'What was posted. With `digest: false`, the same without its digest. With `dryRun`, the answer of `GET /v1/closes/trial`.',
    standardSchema: closedSchema,
  })
  @ApiProblems({
    ...COMMON_PROBLEMS,
    409: 'The books no longer give the trial that `expect` names. Nothing was closed.',
    503: 'The database is not available, or the accounts in `failed` did not settle.',
  })
  async closeBooks(
    @Body({ schema: closeSchema }) body: Close,
    @Query({ schema: querySchema }) query: z.infer<typeof querySchema>,
    @Caller() caller: KeyHolder,
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Omit<z.infer<typeof closedSchema>, 'digest'> | Trial | StreamableFile> {
    const { dryRun, digest: hasDigest = true, ...close } = merged(body, query);
    requireOwnAccount(caller, close.accountId ?? EVERY_ACCOUNT, { where: 'body', field: 'accountId' });
    if (dryRun === true) return this.queries.execute(new TryClose(close, { limitedTo: accountsOf(caller) }));
    const { failed, ...posted } = await this.commands.execute(new CloseBooks({ ...close, sender: caller.name }));
    const withDigest = (type: string, wrap: (digest: Text) => Text): Promise<StreamableFile> =>
      streamed(type, (write) =>
        this.queries.execute(new WriteClosingDigest((digest) => write(wrap(digest)), close.accountId)),
      );
    if (failed.length > 0) {
      const detail = 'The accounts in "failed" did not settle, each for the reason given. The others are closed.';
      if (!hasDigest) throw new HttpProblem(503, detail, { failed, posted });
      const problem = beginProblem(reply, new HttpProblem(503, detail, { failed }));
      return withDigest(PROBLEM_MEDIA_TYPE, (digest) =>
        withLastField(problem, 'posted', withLastField(posted, 'digest', digest)),
      );
    }
    if (!hasDigest) return posted;
    // Nothing can be added to a streamed answer afterwards, so it takes the request's own warnings here.
    const warnings = [...new Set([...(posted.warnings ?? []), ...(request.warnings ?? [])])];
    const fields = warnings.length > 0 ? { ...posted, warnings } : posted;
    return withDigest('application/json', (digest) => withLastField(fields, 'digest', digest));
  }

  @Get()
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: 'Say how far the books are closed' })
  @ApiOkResponse({ description: 'The closing dates.', standardSchema: closingDatesSchema })
  @ApiProblems(COMMON_PROBLEMS)
  getClosingDates(
    @Query({ schema: closeSchema.pick({ accountId: true }) }) { accountId }: Pick<Close, 'accountId'>,
    @Caller() caller: KeyHolder,
  ): Promise<ClosingDates> {
    const isOne = accountId !== undefined && accountId !== EVERY_ACCOUNT;
    return this.queries.execute(new GetClosingDates(isOne ? [accountId] : accountsOf(caller)));
  }

  @Get('trial')
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: 'Report what a close would post, writing nothing' })
  @ApiOkResponse({ description: 'The trial close.', standardSchema: trialSchema })
  @ApiProblems(COMMON_PROBLEMS)
  tryClose(
    @Query({ schema: closeSchema.pick({ through: true, accountId: true }) }) close: Close,
    @Caller() caller: KeyHolder,
  ): Promise<Trial> {
    requireOwnAccount(caller, close.accountId ?? EVERY_ACCOUNT, { where: 'query', field: 'accountId' });
    return this.queries.execute(new TryClose(close, { limitedTo: accountsOf(caller) }));
  }

  @Get('trial/entries')
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: 'List the entries that a close would post' })
  @ApiOkResponse({ description: 'One page.', standardSchema: trialEntriesSchema })
  @ApiProblems(COMMON_PROBLEMS)
  listTrialEntries(
    @Query({ schema: trialEntriesFilterSchema }) filter: z.infer<typeof trialEntriesFilterSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<TrialEntries> {
    return this.queries.execute(new ListTrialEntries(filter, accountsOf(caller)));
  }
}
