import { Controller, HttpCode, Param, Post, Query, Req, type StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiBody, ApiConsumes, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { ReconcileBill } from '#billing';
import { monthField, Refusal } from '#contract';
import { BILL_FIELDS, readBill, readBillColumns, readingOptionsSchema, repeatedParameter } from '#files';
import { writeReconciliation, type BillColumn } from '#files';
import { reconciliationSchema, type Reconciliation } from '#reconciliation';
import { Allow, READERS } from '../../http/access.js';
import { charsetOf, WORKBOOK_TYPE } from '../../http/bodies.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';
import { download } from './download.js';

const querySchema = z.strictObject({
  period: monthField,
  format: z
    .enum(['json', 'csv', 'xlsx', 'columns'], 'must be json, csv, xlsx or columns')
    .default('json')
    .describe('`columns` compares nothing, and answers `{columns}`: what each column would be read as.'),
  column: repeatedParameter.describe(`\`Heading=field\`, repeatable. The fields are ${BILL_FIELDS.join(', ')}.`),
  ...readingOptionsSchema.pick({ decimalMark: true, encoding: true, sheet: true }).shape,
});

@Controller('v1/accounts/:accountId/reconciliations')
@ApiBearerAuth()
export class ReconciliationsController {
  constructor(private readonly queries: QueryBus) {}

  @Post()
  @HttpCode(200)
  @Allow(READERS, 'in-path')
  @ApiOperation({ summary: "Compare another system's bill with what the tariffs call for. Nothing is stored" })
  @ApiConsumes('text/csv', WORKBOOK_TYPE)
  @ApiBody({ schema: { type: 'string', format: 'binary' } })
  @ApiOkResponse({
    description: 'The differences, as JSON or as the file that `format` names.',
    standardSchema: reconciliationSchema,
  })
  @ApiProblems({
    ...COMMON_PROBLEMS,
    404: 'There is no such account.',
    413: 'The request is past a limit of size.',
    415: 'The media type is not supported.',
  })
  async reconcileBill(
    @Param('accountId') accountId: string,
    @Query({ schema: querySchema }) { period, format, ...given }: z.infer<typeof querySchema>,
    @Req() { body, headers }: FastifyRequest,
  ): Promise<Reconciliation | { columns: BillColumn[] } | StreamableFile> {
    if (!Buffer.isBuffer(body) || body.length === 0) throw new Refusal([{ where: 'body', message: 'is empty' }]);
    const source = { name: 'bill', bytes: body };
    const options = { ...given, encoding: given.encoding ?? charsetOf(headers) };
    if (format === 'columns') return { columns: readBillColumns(source, options) };
    const report = await this.queries.execute(new ReconcileBill({ accountId, period }, readBill(source, options)));
    if (format === 'json') return report;
    return download(writeReconciliation(report, format), `reconciliation-${period}-${accountId}`, format);
  }
}
