import { Controller, Get, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { ReadTotals, type Totals, type KeyHolder } from '#billing';
import { idField, monthField, PLAN_NAMES } from '#contract';
import { Allow, Caller, READERS } from '../../http/access.js';
import { accountsOf } from '../../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

const filterSchema = z.strictObject({
  from: monthField,
  to: monthField.optional().describe('The last period. Without it, `from` alone.'),
  accountId: idField.optional(),
});

const totalSchema = z.object({
  period: z.string(),
  kind: z.string(),
  correction: z.boolean().describe('Booked in the period, but dated in an earlier month.'),
  count: z.int(),
  amount: z.string(),
});

const planTotalSchema = totalSchema.extend({
  plan: z
    .enum([...PLAN_NAMES, 'month-to-month', 'withdrawn'])
    .describe("The plan's present kind, or `withdrawn` if its enrollment no longer stands."),
});

const totalsSchema = z.object({ totals: z.array(totalSchema), byPlan: z.array(planTotalSchema), total: z.string() });

@Controller('v1/totals')
@ApiBearerAuth()
export class TotalsController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: 'Add up the ledger by period, kind of entry and kind of plan' })
  @ApiOkResponse({ description: 'The totals.', standardSchema: totalsSchema })
  @ApiProblems(COMMON_PROBLEMS)
  readTotals(
    @Query({ schema: filterSchema }) filter: z.infer<typeof filterSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<Totals> {
    const { from, to = from, accountId } = filter;
    return this.queries.execute(new ReadTotals({ from, to, accounts: accountId ? [accountId] : accountsOf(caller) }));
  }
}
