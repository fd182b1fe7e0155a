import { Controller, Get, Param, Query, type StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import {
  lineFilterFields,
  ReadStatement,
  ReadStatementPage,
  statementList,
  statementPageSchema,
  type StatementPage,
} from '#billing';
import { monthField } from '#contract';
import { writeList } from '#files';
import { Allow, READERS } from '../../http/access.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';
import { download } from '../documents/download.js';
import { ApiPageOrList, pageFields } from './page-or-list.js';

const filterSchema = z.strictObject({ period: monthField, ...lineFilterFields, ...pageFields });

@Controller('v1/accounts/:accountId/statement')
@ApiBearerAuth()
export class StatementController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @Allow(READERS, 'in-path')
  @ApiOperation({ summary: "An account's charges, penalties and corrections in one period" })
  @ApiPageOrList(statementPageSchema)
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such account.' })
  async readStatement(
    @Param('accountId') accountId: string,
    @Query({ schema: filterSchema }) { format, after, limit, ...filter }: z.infer<typeof filterSchema>,
  ): Promise<StatementPage | StreamableFile> {
    if (format === 'json') return this.queries.execute(new ReadStatementPage({ accountId, ...filter, after, limit }));
    const { lines } = await this.queries.execute(new ReadStatement({ accountId, ...filter }));
    return download(writeList(statementList(lines), format), `statement-${filter.period}`, format);
  }
}
