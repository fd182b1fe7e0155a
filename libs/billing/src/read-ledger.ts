import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { idField, Refusal, type StoredEntry } from '#contract';
import { Database, readAccountLedger, readFeed } from '#store';
import { checked, pageLimitField } from './checked.js';

export interface LedgerPage {
  readonly entries: StoredEntry[];
  /** The `after` of the next page, also when this one is empty. */
  readonly next: string;
}

export class ReadLedger extends Query<LedgerPage> {
  constructor(readonly page: { readonly accountId?: string; readonly after?: string; readonly limit: number }) {
    super();
  }
}

const pageSchema = z.object({ accountId: idField.optional(), after: z.string().default(''), limit: pageLimitField });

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
    const { accountId, after, limit } = checked(pageSchema, query.page);
    return accountId === undefined ? this.ofAll(after, limit) : this.ofAccount(accountId, after, limit);
  }

  private async ofAccount(accountId: string, cursor: string, limit: number): Promise<LedgerPage> {
    const [after = 0] = numbersIn(cursor, ACCOUNT_CURSOR);
    const entries = await readAccountLedger(this.database, accountId, { after, limit });
    return { entries, next: String(entries.at(-1)?.sequence ?? after) };
  }

  private async ofAll(cursor: string, limit: number): Promise<LedgerPage> {
    const [position = 0, sequence = 0] = numbersIn(cursor, FEED_CURSOR);
    const { entries, next } = await readFeed(this.database, { after: { position, sequence }, limit });
    return { entries, next: `${next.position}-${next.sequence}` };
  }
}
