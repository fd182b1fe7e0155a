import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { idField, monthField } from '#contract';
import { Database, readPlanTotals, readTotals, type PlanTotal, type Total, type TotalsFilter } from '#store';
import { checked } from '../shared/arguments.js';

export interface Totals {
  readonly totals: Total[];
  readonly byPlan: PlanTotal[];
  readonly total: string;
}

export class ReadTotals extends Query<Totals> {
  constructor(readonly filter: TotalsFilter) {
    super();
  }
}

const filterSchema = z
  .object({ from: monthField, to: monthField, accounts: z.array(idField).optional() })
  .refine(({ from, to }) => from <= to, { path: ['to'], error: 'must not be before "from"' });

@QueryHandler(ReadTotals)
export class ReadTotalsHandler implements IQueryHandler<ReadTotals> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute(query: ReadTotals): Promise<Totals> {
    const filter = checked(filterSchema, query.filter);
    return this.database.consistentRead(async (session) => {
      const { totals, total } = await readTotals(session, filter);
      return { totals, byPlan: await readPlanTotals(session, filter), total };
    });
  }
}
