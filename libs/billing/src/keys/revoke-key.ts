import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { NotFound } from '#contract';
import { Database, revokeKey } from '#store';

export class RevokeKey extends Command<void> {
  constructor(readonly name: string) {
    super();
  }
}

@CommandHandler(RevokeKey)
export class RevokeKeyHandler implements ICommandHandler<RevokeKey> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute({ name }: RevokeKey): Promise<void> {
    // The name is not repeated: someone may have given the secret in its place.
    if (!(await revokeKey(this.database, name))) throw new NotFound('no key has that name; see "termledger keys list"');
  }
}
