import { createHash, randomBytes } from 'node:crypto';
import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Database, findKeyHolder, type KeyHolder } from '#store';

export const newSecret = (): string => `tl_${randomBytes(32).toString('base64url')}`;

/** A secret is 256 random bits, so a slow, salted hash would add nothing. */
export const hashSecret = (secret: string): Buffer => createHash('sha256').update(secret).digest();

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
