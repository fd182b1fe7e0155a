import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Database, readKeys, type ListedKey } from '#store';

/** Revoked ones too, by name. */
export class ListKeys extends Query<ListedKey[]> {}

@QueryHandler(ListKeys)
export class ListKeysHandler implements IQueryHandler<ListKeys> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute(): Promise<ListedKey[]> {
    return readKeys(this.database);
  }
}
