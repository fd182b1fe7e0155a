import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Database, readBacklog, type Backlog } from '#store';

export class ReadBacklog extends Query<Backlog> {}

@QueryHandler(ReadBacklog)
export class ReadBacklogHandler implements IQueryHandler<ReadBacklog> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute(): Promise<Backlog> {
    return readBacklog(this.database);
  }
}
