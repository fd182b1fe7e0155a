import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { ENTRY_KINDS, idField, monthField, Refusal, type StoredEntry } from '#contract';
import {
  Database,
  markReversed,
  readAccountLedger,
  readFeed,
  readMatchingEntries,
  readMatchingFeed,
  readNewestEntries,
} from '#store';
import type { FeedFilter, LedgerFilter } from '#store';
import { checked, pageLimitField } from '../shared/arguments.js';

export interface LedgerPage {
  readonly entries: (StoredEntry & { readonly reversedBy?: string | null })[];
  /** The `after` of the next page, also when this one is empty. */
  readonly next: string;
}

/** `accounts` narrows a read over all accounts. It is ignored when `accountId` names one. */
export class ReadLedger extends Query<LedgerPage> {
  constructor(
    readonly page: FeedFilter & {
      readonly accountId?: string;
      readonly after?: string;
      readonly limit: number;
      readonly order?: 'oldest' | 'newest';
      readonly withReversals?: boolean;
    },
  ) {
    super();
  }
}

export const ledgerFilterFields = {
  period: monthField.optional(),
  kind: z.enum(ENTRY_KINDS, `must be one of ${ENTRY_KINDS.join(', ')}`).optional(),
  planId: idField.optional(),
  circuitId: idField.optional(),
};

export const ledgerOrderField = z
  .enum(['oldest', 'newest'], 'must be oldest or newest')
  .optional()
  .describe('Which entry comes first in JSON. Default: `oldest`, the only order that can be followed for new entries.');

export const reversedByField = z
  .string()
  .nullable()
  .optional()
  .describe('Only with `withReversals`: the entry that has since reversed this one, or null.');

const pageSchema = z.object({
  ...ledgerFilterFields,
  accountId: idField.optional(),
  accounts: z.array(idField).optional(),
  after: z.string().default(''),
  limit: pageLimitField,
  order: ledgerOrderField,
  withReversals: z.boolean().optional(),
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

  async execute(query: ReadLedger): Promise<LedgerPage> {
    const { withReversals, ...asked } = checked(pageSchema, query.page);
    const page = await this.read(asked);
    return withReversals ? { ...page, entries: await markReversed(this.database, page.entries) } : page;
  }

  private read({
    accountId,
    accounts,
    after,
    limit,
    order,
    ...filter
  }: Omit<z.infer<typeof pageSchema>, 'withReversals'>): Promise<LedgerPage> {
    if (order === 'newest')
      return this.newestFirst(after, limit, { ...filter, accounts: accountId === undefined ? accounts : [accountId] });
    const isFiltered = Object.values<string | undefined>(filter).some(Boolean);
    if (accountId !== undefined) return this.ofAccount(accountId, after, limit, isFiltered ? filter : undefined);
    return this.ofAll(after, limit, isFiltered || accounts ? { ...filter, accounts } : undefined);
  }

  private async ofAccount(
    accountId: string,
    cursor: string,
    limit: number,
    filter?: LedgerFilter,
  ): Promise<LedgerPage> {
    const [after = 0] = numbersIn(cursor, ACCOUNT_CURSOR);
    const read = filter ? readMatchingEntries : readAccountLedger;
    const entries = await read(this.database, accountId, { ...filter, after, limit });
    return { entries, next: String(entries.at(-1)?.sequence ?? after) };
  }

  private async newestFirst(cursor: string, limit: number, filter: FeedFilter): Promise<LedgerPage> {
    const [position, sequence = 0] = numbersIn(cursor, FEED_CURSOR);
    const before = position === undefined ? undefined : { position, sequence };
    const { entries, next } = await readNewestEntries(this.database, { ...filter, before, limit });
    return { entries, next: next === undefined ? '' : `${next.position}-${next.sequence}` };
  }

  private async ofAll(cursor: string, limit: number, filter?: FeedFilter): Promise<LedgerPage> {
    const [position = 0, sequence = 0] = numbersIn(cursor, FEED_CURSOR);
    const read = filter ? readMatchingFeed : readFeed;
    const { entries, next } = await read(this.database, { ...filter, after: { position, sequence }, limit });
    return { entries, next: `${next.position}-${next.sequence}` };
  }
}
