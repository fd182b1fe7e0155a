import { Controller, createParamDecorator, Get, HttpCode, Post, Query } from '@nestjs/common';
import type { ExecutionContext, StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiBody, ApiConsumes, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { GetJournal, type KeyHolder } from '#billing';
import { monthField } from '#contract';
import {
  ChartOfAccounts,
  chartRowSchema,
  JOURNAL_FORMATS,
  journalSchema,
  type ChartRow,
  type Journal,
} from '#documents';
import { JOURNAL_EXTENSIONS, readChartOfAccounts, writeJournal } from '#files';
import { Allow, Caller, READERS } from '../../http/access.js';
import { accountsOf } from '../../http/account-limits.js';
import { WORKBOOK_TYPE } from '../../http/bodies.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';
import { download } from './download.js';

const querySchema = z.strictObject({
  period: monthField,
  format: z.enum(JOURNAL_FORMATS, `must be one of ${JOURNAL_FORMATS.join(', ')}`).default('json'),
});
type JournalQuery = z.infer<typeof querySchema>;

const ANSWER = { description: 'The journal. In any format but `json`, a file.', standardSchema: journalSchema };

export const ChartRows = createParamDecorator((_data: unknown, context: ExecutionContext) => {
  const { body } = context.switchToHttp().getRequest<FastifyRequest>();
  return Buffer.isBuffer(body) ? readChartOfAccounts('body', body) : [];
});

@Controller('v1/journal')
@ApiBearerAuth()
export class JournalController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: "Write a period's journal for the general ledger" })
  @ApiOkResponse(ANSWER)
  @ApiProblems(COMMON_PROBLEMS)
  getJournal(
    @Query({ schema: querySchema }) query: JournalQuery,
    @Caller() caller: KeyHolder,
  ): Promise<Journal | StreamableFile> {
    return this.getJournalWithNames(query, caller, []);
  }

  @Post()
  @HttpCode(200)
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: "Write a period's journal with the general ledger's own account names. Nothing is stored" })
  @ApiConsumes('text/csv', WORKBOOK_TYPE, 'application/json')
  @ApiBody({ required: false, schema: z.toJSONSchema(z.array(chartRowSchema), { target: 'openapi-3.0' }) as object })
  @ApiOkResponse(ANSWER)
  @ApiProblems({ ...COMMON_PROBLEMS, 415: 'The media type is not supported.' })
  async getJournalWithNames(
    @Query({ schema: querySchema }) { period, format }: JournalQuery,
    @Caller() caller: KeyHolder,
    @ChartRows() rows: ChartRow[],
  ): Promise<Journal | StreamableFile> {
    const chart = new ChartOfAccounts(rows, format);
    const journal = await this.queries.execute(new GetJournal({ period, accounts: accountsOf(caller) }, chart));
    return format === 'json'
      ? journal
      : download(writeJournal(journal, format), `journal-${period}`, JOURNAL_EXTENSIONS[format]);
  }
}
