import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { idField } from '#contract';
import { Database, readTotals, type Total, type TotalsFilter } from '#store';
import { checked } from '../checked.js';

export const periodField = z.string().regex(/^\d{4}-(0[1-9]|1[0-2])$/, 'must be a month, as YYYY-MM');

export interface Totals {
  readonly totals: Total[];
  readonly total: string;
}

export class ReadTotals extends Query<Totals> {
  constructor(readonly filter: TotalsFilter) {
    super();
  }
}

const filterSchema = z
  .object({ from: periodField, to: periodField, accounts: z.array(idField).optional() })
  .refine(({ from, to }) => from <= to, { path: ['to'], message: 'must not be before "from"' });

@QueryHandler(ReadTotals)
export class ReadTotalsHandler implements IQueryHandler<ReadTotals> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute(query: ReadTotals): Promise<Totals> {
    return readTotals(this.database, checked(filterSchema, query.filter));
  }
}
