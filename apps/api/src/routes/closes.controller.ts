import { Body, Controller, HttpCode, Post } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { digestSchema } from '#audit';
import { CloseBooks, type KeyHolder } from '#billing';
import { amountField, dateField, EVERY_ACCOUNT, idField } from '#contract';
import { Allow, Caller, FINANCE } from '../http/access.js';
import { requireOwnAccount } from '../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../http/openapi.js';
import { HttpProblem } from '../http/problem.js';

const closeSchema = z.strictObject({
  through: dateField.describe('The last day to bill. Not after today.'),
  accountId: idField.optional().describe('Without it, every account, also those that arrive later.'),
});

const closedSchema = z.object({
  through: dateField,
  accounts: z.int(),
  entries: z.int().describe('How many this close posted.'),
  total: amountField,
  rejections: z.int().describe('How many stand.'),
  unratedCircuits: z.int().describe('How many stand.'),
  digest: digestSchema,
});

@Controller('v1/closes')
@ApiBearerAuth()
export class ClosesController {
  constructor(private readonly commands: CommandBus) {}

  @Post()
  @Allow(FINANCE, 'narrowed')
  @HttpCode(200)
  @ApiOperation({ summary: 'Post all that is due through a date' })
  @ApiOkResponse({ description: 'What was posted.', standardSchema: closedSchema })
  @ApiProblems({
    ...COMMON_PROBLEMS,
    503: 'The database is not available, or the accounts in `failed` did not settle.',
  })
  async closeBooks(
    @Body({ schema: closeSchema }) close: z.infer<typeof closeSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<z.infer<typeof closedSchema>> {
    requireOwnAccount(caller, close.accountId ?? EVERY_ACCOUNT, { where: 'body', field: 'accountId' });
    const { failed, ...posted } = await this.commands.execute(new CloseBooks({ ...close, sender: caller.name }));
    if (failed.length === 0) return posted;
    const detail = 'The accounts in "failed" did not settle and will be tried again. The others are closed.';
    throw new HttpProblem(503, detail, { failed, posted });
  }
}
