import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { idField, monthField } from '#contract';
import { drawUpJournal, type ChartOfAccounts, type Journal } from '#documents';
import { Database, isPeriodFinal, readRevenues } from '#store';
import { checked } from '../shared/arguments.js';

export class GetJournal extends Query<Journal> {
  constructor(
    readonly scope: { readonly period: string; readonly accounts?: readonly string[] },
    readonly chart: ChartOfAccounts,
  ) {
    super();
  }
}

const scopeSchema = z.object({ period: monthField, accounts: z.array(idField).optional() });

@QueryHandler(GetJournal)
export class GetJournalHandler implements IQueryHandler<GetJournal> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ scope, chart }: GetJournal): Promise<Journal> {
    const { period, accounts } = checked(scopeSchema, scope);
    return this.database.consistentRead(async (session) => {
      const isFinal = await isPeriodFinal(session, period, accounts);
      return drawUpJournal({ period, isFinal, revenues: await readRevenues(session, period, accounts) }, chart);
    });
  }
}
