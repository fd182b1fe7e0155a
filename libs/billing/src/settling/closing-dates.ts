import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { dateField } from '#contract';
import { Database, readClosingDates } from '#store';

export const closingDatesSchema = z.object({
  closedThrough: dateField.nullable().describe('Every account is closed through this day. Null if one never was.'),
  furthest: dateField.nullable().describe('The latest closing date of any account.'),
});
export type ClosingDates = z.infer<typeof closingDatesSchema>;

/** Tells how far the books of some accounts, or of all, are closed. */
export class GetClosingDates extends Query<ClosingDates> {
  constructor(readonly accounts?: readonly string[]) {
    super();
  }
}

@QueryHandler(GetClosingDates)
export class GetClosingDatesHandler implements IQueryHandler<GetClosingDates> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ accounts }: GetClosingDates): Promise<ClosingDates> {
    return readClosingDates(this.database, accounts);
  }
}
