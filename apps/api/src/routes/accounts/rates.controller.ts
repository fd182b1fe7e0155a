import { Controller, Get, Query, type StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { ListRates } from '#billing';
import { dateField, idField } from '#contract';
import { RATE_FILTERS, rateList, writeList } from '#files';
import { ratesReportSchema, type RatesReport } from '#outlook';
import { Allow, READERS } from '../../http/access.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';
import { download } from '../documents/download.js';
import { listFormatField } from '../ledger/page-or-list.js';

const filterSchema = z.strictObject({
  accountId: idField.optional().describe('Default: the rates of every account that has none of its own.'),
  on: dateField.optional().describe('Default: today.'),
  ...RATE_FILTERS,
  format: listFormatField,
});

@Controller('v1/rates')
@ApiBearerAuth()
export class RatesController {
  constructor(private readonly queries: QueryBus) {}

  // A limited key may name only its own accounts. It may see the general rates, since they price those accounts too.
  @Get()
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: 'List the rates in force on a day, each with its source' })
  @ApiOkResponse({
    description: 'Every rate that matches. With `format=csv` or `xlsx`, as a file.',
    standardSchema: ratesReportSchema,
  })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such account.' })
  async listRates(
    @Query({ schema: filterSchema }) query: z.infer<typeof filterSchema>,
  ): Promise<RatesReport | StreamableFile> {
    const { format, ...filter } = query;
    const report = await this.queries.execute(new ListRates(filter));
    return format === 'json'
      ? report
      : download(writeList(rateList(report.rates), format), `rates-${report.on}`, format);
  }
}
