import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { idField, Refusal, type StoredEntry } from '#contract';
import { Database, readAccountLedger, readFeed, readMatchingEntries, type LedgerFilter } from '#store';
import { checked, pageLimitField } from './checked.js';
import { periodField } from './finance/read-totals.js';

export interface LedgerPage {
  readonly entries: StoredEntry[];
  /** The `after` of the next page, also when this one is empty. */
  readonly next: string;
}

export class ReadLedger extends Query<LedgerPage> {
  constructor(
    readonly page: LedgerFilter & { readonly accountId?: string; readonly after?: string; readonly limit: number },
  ) {
    super();
  }
}

export const ledgerFilterFields = {
  period: periodField.optional(),
  kind: idField.optional(),
  planId: idField.optional(),
  circuitId: idField.optional(),
};

const pageSchema = z.object({
  ...ledgerFilterFields,
  accountId: idField.optional(),
  after: z.string().default(''),
  limit: pageLimitField,
});

const ACCOUNT_CURSOR = /^\d{1,15}$/;
const FEED_CURSOR = /^\d{1,15}-\d{1,15}$/;

function numbersIn(cursor: string, form: RegExp): number[] {
  if (cursor === '') return [];
  if (form.test(cursor)) return cursor.split('-').map(Number);
  throw new Refusal([{ field: 'after', message: 'must be the "next" of an earlier page with the same accountId' }]);
}

@QueryHandler(ReadLedger)
export class ReadLedgerHandler implements IQueryHandler<ReadLedger> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute(query: ReadLedger): Promise<LedgerPage> {
    const { accountId, after, limit, ...filter } = checked(pageSchema, query.page);
    if (Object.values<string | undefined>(filter).some(Boolean)) return this.matching(accountId, filter, after, limit);
    return accountId === undefined ? this.ofAll(after, limit) : this.ofAccount(accountId, after, limit);
  }

  private async ofAccount(accountId: string, cursor: string, limit: number): Promise<LedgerPage> {
    const [after = 0] = numbersIn(cursor, ACCOUNT_CURSOR);
    const entries = await readAccountLedger(this.database, accountId, { after, limit });
    return { entries, next: String(entries.at(-1)?.sequence ?? after) };
  }

  private async matching(
    accountId: string | undefined,
    filter: LedgerFilter,
    cursor: string,
    limit: number,
  ): Promise<LedgerPage> {
    if (accountId === undefined) throw new Refusal([{ field: 'accountId', message: 'is needed to filter the ledger' }]);
    const [after = 0] = numbersIn(cursor, ACCOUNT_CURSOR);
    const entries = await readMatchingEntries(this.database, accountId, { ...filter, after, limit });
    return { entries, next: String(entries.at(-1)?.sequence ?? after) };
  }

  private async ofAll(cursor: string, limit: number): Promise<LedgerPage> {
    const [position = 0, sequence = 0] = numbersIn(cursor, FEED_CURSOR);
    const { entries, next } = await readFeed(this.database, { after: { position, sequence }, limit });
    return { entries, next: `${next.position}-${next.sequence}` };
  }
}
