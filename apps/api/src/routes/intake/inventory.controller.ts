import { applyDecorators, Controller, HttpCode, Param, Post, Query, Req } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiBody, ApiConsumes, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { AlignInventory } from '#billing';
import { dateField, EVERY_ACCOUNT, idField, Refusal } from '#contract';
import {
  inventoryColumns,
  inventoryColumnsSchema,
  matchedColumnSchema,
  readInventory,
  repeatedParameter,
  sheetOptionsSchema,
  type InventoryColumns,
} from '#files';
import { alignmentSchema } from '#inventory';
import { Allow, SENDERS } from '../../http/access.js';
import { WORKBOOK_TYPE } from '../../http/bodies.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

const oneAccount = idField.refine((id) => id !== EVERY_ACCOUNT, 'must be one account');

const sheetQuerySchema = sheetOptionsSchema.extend({
  column: repeatedParameter.describe('`Heading=field`, or `Heading=ignore`. `#3` names the third column.'),
});

const inventoryQuerySchema = sheetQuerySchema.extend({
  set: repeatedParameter.describe('`field=value`, for wherever the sheet has none.'),
  ban: repeatedParameter.describe('The BANs whose rows are read, or `*` for all.'),
  cutOver: dateField.optional().describe('The first day to bill. Older circuits pay no installation charge.'),
});

const answerSchema = alignmentSchema.extend({
  events: z.array(z.record(z.string(), z.unknown())).describe('What to post to `/v1/events`. Nothing was stored.'),
  columns: z.array(matchedColumnSchema),
});

const ApiSheetBody = (): MethodDecorator =>
  applyDecorators(
    ApiConsumes('text/csv', WORKBOOK_TYPE),
    ApiBody({ schema: { type: 'string', format: 'binary' } }),
    ApiProblems({
      ...COMMON_PROBLEMS,
      413: 'The sheet is past a limit of size.',
      415: 'The media type is not supported.',
    }),
  );

function sheetIn({ body }: FastifyRequest): { name: string; bytes: Buffer } {
  if (!Buffer.isBuffer(body) || body.length === 0) throw new Refusal([{ where: 'body', message: 'is empty' }]);
  return { name: 'body', bytes: body };
}

@Controller('v1/accounts/:accountId/inventory')
@ApiBearerAuth()
export class InventoryController {
  constructor(private readonly queries: QueryBus) {}

  // Provisioning learns which of its circuits are in service from this, but nothing of the ledger.
  @Post()
  @Allow(SENDERS, 'in-path')
  @HttpCode(200)
  @ApiOperation({ summary: "Turn a sheet of circuits into the events that the account's history lacks" })
  @ApiSheetBody()
  @ApiOkResponse({ description: 'The events, and what was assumed.', standardSchema: answerSchema })
  async alignInventory(
    @Param('accountId', { schema: oneAccount }) accountId: string,
    @Query({ schema: inventoryQuerySchema }) query: z.infer<typeof inventoryQuerySchema>,
    @Req() request: FastifyRequest,
  ): Promise<z.infer<typeof answerSchema>> {
    const options = { ...query, timeZone: request.timeZone };
    const { columns, notes, ...inventory } = readInventory(sheetIn(request), accountId, options);
    const alignment = await this.queries.execute(new AlignInventory(inventory, { accountId, cutOver: query.cutOver }));
    return { ...alignment, notes: [...notes, ...alignment.notes], columns };
  }

  @Post('columns')
  @Allow(SENDERS, 'in-path')
  @HttpCode(200)
  @ApiOperation({ summary: "Show what each of an inventory's columns would be read as" })
  @ApiSheetBody()
  @ApiOkResponse({ description: 'Every column, in order.', standardSchema: inventoryColumnsSchema })
  matchInventoryColumns(
    @Param('accountId', { schema: oneAccount }) _accountId: string,
    @Query({ schema: sheetQuerySchema }) query: z.infer<typeof sheetQuerySchema>,
    @Req() request: FastifyRequest,
  ): InventoryColumns {
    return inventoryColumns(sheetIn(request), query);
  }
}
