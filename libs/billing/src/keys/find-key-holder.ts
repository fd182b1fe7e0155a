import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Database, findKeyHolder, type KeyHolder } from '#store';
import { hashSecret } from './secret.js';

/** Finds nothing for a key that is unknown or revoked. */
export class FindKeyHolder extends Query<KeyHolder | undefined> {
  constructor(readonly secret: string) {
    super();
  }
}

@QueryHandler(FindKeyHolder)
export class FindKeyHolderHandler implements IQueryHandler<FindKeyHolder> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ secret }: FindKeyHolder): Promise<KeyHolder | undefined> {
    return findKeyHolder(this.database, hashSecret(secret));
  }
}
