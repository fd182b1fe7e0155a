import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Database, readGeneralHead } from '#store';

/** Throws when the database is down or not migrated. */
export class CheckDatabase extends Query<void> {}

@QueryHandler(CheckDatabase)
export class CheckDatabaseHandler implements IQueryHandler<CheckDatabase> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute(): Promise<void> {
    await readGeneralHead(this.database);
  }
}
