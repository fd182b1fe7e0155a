import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { verifyBundle, type Checking, type Digest, type Verdict } from '#audit';
import { NotFound } from '#contract';
import { bundleText, Database, readDigest, readPostingFaults, readProgress, type Queryable } from '#store';
import { VERSIONS } from '../settling/versions.js';

/** `accountId` must exist. Without it, those of `accounts` that do, or else all. */
export interface AuditScope {
  readonly accountId?: string;
  readonly accounts?: readonly string[];
}

export class GetDigest extends Query<Digest> {
  constructor(readonly scope: AuditScope = {}) {
    super();
  }
}

export class VerifyBooks extends Query<Verdict> {
  constructor(
    readonly scope: AuditScope = {},
    readonly checking: Omit<Checking, 'where'> = {},
  ) {
    super();
  }
}

/** The view of the database stays open until `write` has ended. */
export class WriteBundle extends Query<void> {
  constructor(
    readonly write: (text: AsyncIterable<string>) => Promise<void>,
    readonly scope: AuditScope = {},
    readonly onProgress?: Checking['onProgress'],
  ) {
    super();
  }
}

async function accountsIn(source: Queryable, { accountId, accounts }: AuditScope): Promise<AuditScope['accounts']> {
  if (accountId === undefined) return accounts;
  if (!(await readProgress(source, accountId))) throw new NotFound(`there is no account "${accountId}"`);
  return [accountId];
}

@QueryHandler(GetDigest)
export class GetDigestHandler implements IQueryHandler<GetDigest> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ scope }: GetDigest): Promise<Digest> {
    return this.database.consistentRead(async (session) => {
      const accounts = await accountsIn(session, scope);
      return readDigest(session, accounts);
    });
  }
}

@QueryHandler(WriteBundle)
export class WriteBundleHandler implements IQueryHandler<WriteBundle> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ write, scope, onProgress }: WriteBundle): Promise<void> {
    return this.database.consistentRead(async (session) => {
      const accounts = await accountsIn(session, scope);
      await write(bundleText(session, VERSIONS, accounts, onProgress));
    });
  }
}

@QueryHandler(VerifyBooks)
export class VerifyBooksHandler implements IQueryHandler<VerifyBooks> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute({ scope, checking }: VerifyBooks): Promise<Verdict> {
    const accounts = await accountsIn(this.database, scope);
    // Side by side: one is work for this process, and the other a single statement for the database.
    const [verdict, postingFaults] = await Promise.all([
      this.database.consistentRead((session) =>
        verifyBundle(bundleText(session, VERSIONS, accounts), { ...checking, where: 'the database' }),
      ),
      readPostingFaults(this.database, accounts),
    ]);
    const named = new Set(verdict.faults.map(({ accountId }) => accountId));
    const others = postingFaults.filter(({ accountId }) => !named.has(accountId));
    return { ...verdict, faults: [...verdict.faults, ...others] };
  }
}
