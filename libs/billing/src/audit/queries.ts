import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { verifyBundle, type Checking, type Digest, type Verdict } from '#audit';
import { NotFound } from '#contract';
import { bundleText, Database, readDigest, readPostingFaults, readProgress, type Session } from '#store';
import { VERSIONS } from '../settling/versions.js';

export class GetDigest extends Query<Digest> {
  constructor(readonly accounts?: readonly string[]) {
    super();
  }
}

export class VerifyBooks extends Query<Verdict> {
  constructor(
    readonly accounts?: readonly string[],
    readonly checking: Omit<Checking, 'where'> = {},
  ) {
    super();
  }
}

/** The view of the database stays open until `write` has ended. */
export class WriteBundle extends Query<void> {
  constructor(
    readonly write: (text: AsyncIterable<string>) => Promise<void>,
    readonly accounts?: readonly string[],
    readonly onProgress?: Checking['onProgress'],
  ) {
    super();
  }
}

async function requireAccounts(session: Session, accounts: readonly string[] = []): Promise<void> {
  for (const accountId of accounts) {
    if (!(await readProgress(session, accountId))) throw new NotFound(`there is no account "${accountId}"`);
  }
}

@QueryHandler(GetDigest)
export class GetDigestHandler implements IQueryHandler<GetDigest> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ accounts }: GetDigest): Promise<Digest> {
    return this.database.consistentRead(async (session) => {
      await requireAccounts(session, accounts);
      return readDigest(session, accounts);
    });
  }
}

@QueryHandler(WriteBundle)
export class WriteBundleHandler implements IQueryHandler<WriteBundle> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ write, accounts, onProgress }: WriteBundle): Promise<void> {
    return this.database.consistentRead(async (session) => {
      await requireAccounts(session, accounts);
      await write(bundleText(session, VERSIONS, accounts, onProgress));
    });
  }
}

@QueryHandler(VerifyBooks)
export class VerifyBooksHandler implements IQueryHandler<VerifyBooks> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ accounts, checking }: VerifyBooks): Promise<Verdict> {
    return this.database.consistentRead(async (session) => {
      await requireAccounts(session, accounts);
      const verdict = await verifyBundle(bundleText(session, VERSIONS, accounts), {
        ...checking,
        where: 'the database',
      });
      const named = new Set(verdict.faults.map(({ accountId }) => accountId));
      const others = (await readPostingFaults(session, accounts)).filter(({ accountId }) => !named.has(accountId));
      return { ...verdict, faults: [...verdict.faults, ...others] };
    });
  }
}
