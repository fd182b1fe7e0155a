import type { Type } from '@nestjs/common';
import { GetDigestHandler, VerifyBooksHandler, WriteBundleHandler } from './queries.js';

export { GetDigest, VerifyBooks, WriteBundle } from './queries.js';

export const AUDIT_HANDLERS: Type[] = [GetDigestHandler, VerifyBooksHandler, WriteBundleHandler];
