import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { RULES_IN_FORCE, signed, type Checking, type Digest, type Fault, type Verdict } from '#audit';
import { NotFound } from '#contract';
import {
  bundleText,
  Database,
  eventLogText,
  readDerivedFaults,
  readDigest,
  readProgress,
  readStrayPostings,
} from '#store';
import type { Queryable } from '#store';
import { BILLING_OPTIONS, type BillingOptions } from '../shared/options.js';
import { checkBook, type BookChecking } from './check-book.js';

/** Which accounts to audit: `accountId`, which must exist; or else those of `accounts` that exist; or else all. */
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
    readonly checking: BookChecking = {},
  ) {
    super();
  }
}

/** Streams an audit bundle. One read transaction stays open until `write` has ended. */
export class WriteBundle extends Query<void> {
  constructor(
    readonly write: (text: AsyncIterable<string>) => Promise<void>,
    readonly scope: AuditScope = {},
    readonly onProgress?: Checking['onProgress'],
  ) {
    super();
  }
}

/** Streams the recorded events as NDJSON that `bill` takes. One read transaction stays open until `write` has ended. */
export class WriteEventLog extends Query<void> {
  constructor(
    readonly write: (text: AsyncIterable<string>) => Promise<void>,
    readonly scope: AuditScope = {},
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
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(BILLING_OPTIONS) private readonly options: BillingOptions,
  ) {}

  execute({ scope }: GetDigest): Promise<Digest> {
    return this.database.consistentRead(async (session) => {
      const accounts = await accountsIn(session, scope);
      return signed(await readDigest(session, 'logs', accounts), this.options.signingKey);
    });
  }
}

@QueryHandler(WriteBundle)
export class WriteBundleHandler implements IQueryHandler<WriteBundle> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(BILLING_OPTIONS) private readonly options: BillingOptions,
  ) {}

  execute({ write, scope, onProgress }: WriteBundle): Promise<void> {
    return this.database.consistentRead(async (session) => {
      const accounts = await accountsIn(session, scope);
      await write(bundleText(session, { accounts, onProgress, signingKey: this.options.signingKey }));
    });
  }
}

@QueryHandler(VerifyBooks)
export class VerifyBooksHandler implements IQueryHandler<VerifyBooks> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(BILLING_OPTIONS) private readonly options: BillingOptions,
  ) {}

  async execute({ scope, checking }: VerifyBooks): Promise<Verdict> {
    const accounts = await accountsIn(this.database, scope);
    // The two checks run at once, because one is work for this process and the other for the database.
    const [verdict, others] = await Promise.all([
      this.database.consistentRead((session) => checkBook(session, accounts, checking, this.options)),
      this.database.consistentRead(async (session) => [
        ...(await readStrayPostings(session, accounts)),
        ...(await readDerivedFaults(session, RULES_IN_FORCE, accounts)),
      ]),
    ]);
    const faults = new Map<string, Fault>();
    for (const fault of [...verdict.faults, ...others])
      if (!faults.has(fault.accountId)) faults.set(fault.accountId, fault);
    return { ...verdict, faults: [...faults.values()] };
  }
}

@QueryHandler(WriteEventLog)
export class WriteEventLogHandler implements IQueryHandler<WriteEventLog> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ write, scope }: WriteEventLog): Promise<void> {
    return this.database.consistentRead(async (session) =>
      write(eventLogText(session, await accountsIn(session, scope))),
    );
  }
}
