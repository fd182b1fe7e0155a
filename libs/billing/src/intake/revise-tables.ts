import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { reviseTables, type Arrival, type Revised } from '#rates';
import { Database, lockRateTables, readAlwaysNeeded, readHeldPublications, type Queryable, type Session } from '#store';

/** Gives rate tables the revisions that they would get if they were recorded now. */
export async function reviseOnLog<Sent extends Arrival>(
  source: Queryable,
  sent: readonly Sent[],
): Promise<Revised<Sent>> {
  const publishing = sent.filter(({ event }) => event.type === 'rates.published');
  if (publishing.length === 0) return { events: sent, warnings: [] };
  const accounts = new Set(publishing.map(({ event }) => event.accountId));
  const logs = [...accounts].map((accountId) => ({ accountId, eventsLogged: Number.MAX_SAFE_INTEGER }));
  // Holds are read first, so that one which is released meanwhile is not missed.
  const held = await readHeldPublications(source, [...accounts]);
  const logged = [...(await readAlwaysNeeded(source, logs)).values()].flat();
  return reviseTables(
    sent,
    logged.map(({ event }) => event),
    held,
  );
}

/** Call this before the transaction takes any other lock. Tables that arrive together then take turns. */
export async function reviseToRecord<Sent extends Arrival>(
  session: Session,
  sent: readonly Sent[],
): Promise<Revised<Sent>> {
  if (sent.some(({ isRateTable }) => isRateTable)) await lockRateTables(session);
  return reviseOnLog(session, sent);
}

/** The events as they would be recorded, for a question about them that stores nothing. */
export class ReviseTables extends Query<Revised<Arrival>> {
  constructor(readonly events: readonly Arrival[]) {
    super();
  }
}

@QueryHandler(ReviseTables)
export class ReviseTablesHandler implements IQueryHandler<ReviseTables> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ events }: ReviseTables): Promise<Revised<Arrival>> {
    return reviseOnLog(this.database, events);
  }
}
