import { Inject, Injectable } from '@nestjs/common';
import { EVERY_ACCOUNT, NotFound, type BillingEvent } from '#contract';
import type { Fold } from '#engine';
import { createEngine } from '#plans';
import { Database, readArrivalsBy, readProgress, type Arrival } from '#store';

export interface Past {
  readonly knownAt: string;
  readonly known: Arrival[];
  readonly fold: Fold;
}

/** Reads an account as it was known at a recorded time. It uses no snapshot: a replay rests on the events alone. */
@Injectable()
export class PastReader {
  constructor(@Inject(Database) private readonly database: Database) {}

  read(accountId: string, at?: string): Promise<Past> {
    return this.database.consistentRead(async (session) => {
      if (!(await readProgress(session, accountId)))
        throw new NotFound(`There is no account ${JSON.stringify(accountId)}`);
      const knownAt = at === undefined ? await session.now() : new Date(at).toISOString();
      const known = await readArrivalsBy(session, accountId, knownAt);
      const eventsOf = (owner: string): BillingEvent[] =>
        known.flatMap(({ event }) => (event.accountId === owner ? [event] : []));
      return { knownAt, known, fold: createEngine(eventsOf(EVERY_ACCOUNT)).fold(eventsOf(accountId)) };
    });
  }
}
