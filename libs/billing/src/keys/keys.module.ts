import { Module } from '@nestjs/common';
import { CreateKeyHandler, ListKeysHandler, RevokeKeyHandler } from './manage-keys.js';
import { FindKeyHolderHandler } from './secrets.js';

/** Makes, finds and revokes API keys. */
@Module({ providers: [CreateKeyHandler, FindKeyHolderHandler, ListKeysHandler, RevokeKeyHandler] })
export class KeysModule {}
