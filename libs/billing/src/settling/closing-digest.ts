import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { DigestText } from '#audit';
import { EVERY_ACCOUNT } from '#contract';
import { Database, openDigest } from '#store';
import { BILLING_OPTIONS, type BillingOptions } from '../shared/options.js';
import { scopeOf } from './close-scope.js';

/**
 * Streams the digest of a close that has just ended, and returns its hash. It trusts the heads, which the close has
 * mended. One read transaction stays open until `write` has ended.
 */
export class WriteClosingDigest extends Query<string> {
  constructor(
    readonly write: (text: AsyncIterable<string>) => Promise<void>,
    readonly accountId?: string,
  ) {
    super();
  }
}

@QueryHandler(WriteClosingDigest)
export class WriteClosingDigestHandler implements IQueryHandler<WriteClosingDigest> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(BILLING_OPTIONS) private readonly options: BillingOptions,
  ) {}

  execute({ write, accountId }: WriteClosingDigest): Promise<string> {
    const accounts = scopeOf(accountId === EVERY_ACCOUNT ? undefined : accountId);
    return this.database.consistentRead(async (session) => {
      const text = new DigestText(await openDigest(session, accounts), this.options.signingKey);
      await write(text);
      return text.hash;
    });
  }
}
