import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { EVERY_ACCOUNT, idField } from '#contract';
import { Database, insertKey, KEY_ROLES, type KeyHolder } from '#store';
import { checked } from '../checked.js';
import { hashSecret, newSecret } from './secret.js';

/** Gives the new secret, which cannot be read again, or nothing if the name is taken. */
export class CreateKey extends Command<string | undefined> {
  constructor(readonly holder: KeyHolder) {
    super();
  }
}

/** The log's other senders, which no key may pass for. Those of the form `shell:USER` fail the pattern. */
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
