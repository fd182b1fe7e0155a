import { Inject } from '@nestjs/common';
import { Command, CommandHandler, Query, QueryHandler, type ICommandHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { EVERY_ACCOUNT, idField, NotFound, Refusal } from '#contract';
import { Database, insertKey, KEY_ROLES, readKeys, revokeKey, type KeyHolder, type ListedKey } from '#store';
import { checked } from '../shared/arguments.js';
import { hashSecret, newSecret } from './secrets.js';

/** Makes a key and returns its secret, which cannot be read again. It returns undefined if the name is taken. */
export class CreateKey extends Command<string | undefined> {
  constructor(readonly holder: KeyHolder) {
    super();
  }
}

export function nameIsTaken(name: string): Refusal {
  const message = `"${name}" is taken; the log knows a sender by name, so even a revoked key keeps its own`;
  return new Refusal([{ field: 'name', message }], 'conflict');
}

/** termledger logs these senders itself, so no key may take their names. The pattern below excludes `shell:USER`. */
const OWN_SENDERS = ['kafka', 'shell', 'demo', 'automatic-close', 'TERMLEDGER_ADMIN_KEY'];

const holderSchema = z.object({
  name: z
    .string()
    .regex(/^\w[\w.@-]{0,63}$/, 'must be 1 to 64 letters, digits or "_.@-", and not begin with one of ".@-"')
    .refine((name) => !OWN_SENDERS.includes(name), 'is a sender that termledger itself uses'),
  role: z.enum(KEY_ROLES),
  accounts: z
    .array(idField.refine((id) => id !== EVERY_ACCOUNT, 'must name one account; for all of them, name none'))
    .min(1)
    .transform((ids) => [...new Set(ids)])
    .nullable(),
});

@CommandHandler(CreateKey)
export class CreateKeyHandler implements ICommandHandler<CreateKey> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute(command: CreateKey): Promise<string | undefined> {
    const holder = checked(holderSchema, command.holder);
    const secret = newSecret();
    return (await insertKey(this.database, holder, hashSecret(secret))) ? secret : undefined;
  }
}

/** Lists the keys by name, including the revoked ones. */
export class ListKeys extends Query<ListedKey[]> {}

@QueryHandler(ListKeys)
export class ListKeysHandler implements IQueryHandler<ListKeys> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute(): Promise<ListedKey[]> {
    return readKeys(this.database);
  }
}

export class RevokeKey extends Command<void> {
  constructor(readonly name: string) {
    super();
  }
}

@CommandHandler(RevokeKey)
export class RevokeKeyHandler implements ICommandHandler<RevokeKey> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute({ name }: RevokeKey): Promise<void> {
    // The message omits the name, because someone may have given the secret in its place.
    if (!(await revokeKey(this.database, name))) throw new NotFound('no key has that name; see "termledger keys list"');
  }
}
