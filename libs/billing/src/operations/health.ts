import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { countUnpublishedEntries, Database, readBacklog, readOutboxMark, type Backlog } from '#store';

/** Throws when the database is down, not migrated, or closed to our writes. */
export class CheckDatabase extends Query<void> {}

@QueryHandler(CheckDatabase)
export class CheckDatabaseHandler implements IQueryHandler<CheckDatabase> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute(): Promise<void> {
    // PostgreSQL refuses this as it would a real write, yet it locks no row and leaves nothing to vacuum.
    await this.database.rehearsal((session) => session.rows('UPDATE event_heads SET sequence = sequence WHERE false'));
  }
}

export class ReadBacklog extends Query<Backlog> {}

@QueryHandler(ReadBacklog)
export class ReadBacklogHandler implements IQueryHandler<ReadBacklog> {
  /** Without Kafka the count covers every posting ever made, so it is kept until the outbox changes. */
  private outbox?: { mark: string; unpublishedEntries: number };

  constructor(@Inject(Database) private readonly database: Database) {}

  execute(): Promise<Backlog> {
    return this.database.consistentRead(async (session) => {
      const mark = await readOutboxMark(session);
      const outbox =
        this.outbox?.mark === mark ? this.outbox : { mark, unpublishedEntries: await countUnpublishedEntries(session) };
      this.outbox = outbox;
      return { ...(await readBacklog(session)), unpublishedEntries: outbox.unpublishedEntries };
    });
  }
}
