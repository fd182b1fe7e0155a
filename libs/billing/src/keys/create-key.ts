import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Database, insertKey, type KeyHolder } from '#store';
import { hashSecret, newSecret } from './secret.js';

/** Gives the new secret, which cannot be read again, or nothing if the name is taken. */
export class CreateKey extends Command<string | undefined> {
  constructor(readonly holder: KeyHolder) {
    super();
  }
}

@CommandHandler(CreateKey)
export class CreateKeyHandler implements ICommandHandler<CreateKey> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute({ holder }: CreateKey): Promise<string | undefined> {
    const secret = newSecret();
    return (await insertKey(this.database, holder, hashSecret(secret))) ? secret : undefined;
  }
}
