import { Controller, Get, Param, Query, type StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { invoiceFilterSchema, invoicePageSchema, ListInvoices, ReadInvoice, ReadInvoices } from '#billing';
import type { InvoicePage, KeyHolder } from '#billing';
import { monthField } from '#contract';
import { invoiceSchema } from '#documents';
import { INVOICE_FORMATS, invoiceFileName, writeInvoice, zipInvoices } from '#files';
import { Allow, Caller, READERS } from '../../http/access.js';
import { accountsOf } from '../../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';
import { download } from './download.js';

const oneSchema = z.strictObject({
  period: monthField,
  format: z.enum(INVOICE_FORMATS, 'must be pdf, xlsx, csv or json').default('json'),
});

const allSchema = invoiceFilterSchema.extend({
  format: z
    .enum(['json', 'zip'], 'must be json or zip')
    .default('json')
    .describe('`zip` streams the PDF of every invoice after `after`, whatever `limit` says.'),
});

@Controller('v1')
@ApiBearerAuth()
export class InvoicesController {
  constructor(private readonly queries: QueryBus) {}

  @Get('accounts/:accountId/invoice')
  @Allow(READERS, 'in-path')
  @ApiOperation({ summary: "An account's invoice or credit note for one period" })
  @ApiOkResponse({
    description: 'The whole invoice, as JSON or as the file that `format` names.',
    standardSchema: invoiceSchema,
  })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such account.' })
  async readInvoice(
    @Param('accountId') accountId: string,
    @Query({ schema: oneSchema }) { period, format }: z.infer<typeof oneSchema>,
  ): Promise<StreamableFile> {
    const invoice = await this.queries.execute(new ReadInvoice({ accountId, period }));
    return download(writeInvoice(invoice, format), invoiceFileName(invoice.head), format);
  }

  @Get('invoices')
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: "List a period's invoices, or download them all" })
  @ApiOkResponse({ description: 'One page. With `format=zip`, an archive of PDFs.', standardSchema: invoicePageSchema })
  @ApiProblems(COMMON_PROBLEMS)
  async listInvoices(
    @Query({ schema: allSchema }) { format, limit, ...filter }: z.infer<typeof allSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<InvoicePage | StreamableFile> {
    const scope = { ...filter, accounts: accountsOf(caller) };
    if (format === 'json') return this.queries.execute(new ListInvoices({ ...scope, limit }));
    return download(
      zipInvoices(await this.queries.execute(new ReadInvoices(scope))),
      `invoices-${filter.period}`,
      'zip',
    );
  }
}
