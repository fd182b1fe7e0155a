import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { EVERY_ACCOUNT, FINDING_CODES, idField, shownFindingSchema } from '#contract';
import { shownTo } from '#findings';
import { Database, readFindingCounts, type FindingCounts, type KeyRole } from '#store';
import { existingAccount } from '../accounts/get-account.js';
import { capped, checked, limitField } from '../shared/arguments.js';
import { FindingReader, type Viewer } from './finding-reader.js';

export const findingFilterSchema = z.strictObject({
  accountId: idField.optional().describe('`*` gives the findings about general events.'),
  code: z.enum(FINDING_CODES).optional(),
  limit: limitField,
});

export const findingListSchema = capped(shownFindingSchema);
export type FindingList = z.infer<typeof findingListSchema>;

export class ListFindings extends Query<FindingList> {
  constructor(
    readonly filter: Partial<z.input<typeof findingFilterSchema>>,
    readonly viewer: Viewer & { readonly role?: KeyRole } = {},
  ) {
    super();
  }
}

@QueryHandler(ListFindings)
export class ListFindingsHandler implements IQueryHandler<ListFindings> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(FindingReader) private readonly reader: FindingReader,
  ) {}

  async execute({ filter, viewer: { role, limitedTo } }: ListFindings): Promise<FindingList> {
    const { accountId, code, limit } = checked(findingFilterSchema, filter);
    const accounts = accountId === undefined ? undefined : [accountId];
    const { count, items } = await this.database.consistentRead(async (session) => {
      if (accountId !== undefined && accountId !== EVERY_ACCOUNT) await existingAccount(session, accountId);
      return this.reader.current(session, { accounts, limitedTo, code, limit });
    });
    return { count, items: items.map((finding) => shownTo(finding, role !== 'provisioning')) };
  }
}

/** Counts the stored findings. It checks no account, so it is cheap enough for every scrape. */
export class CountFindings extends Query<FindingCounts> {
  constructor(readonly hasTopic = true) {
    super();
  }
}

@QueryHandler(CountFindings)
export class CountFindingsHandler implements IQueryHandler<CountFindings> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ hasTopic }: CountFindings): Promise<FindingCounts> {
    return readFindingCounts(this.database, hasTopic);
  }
}
