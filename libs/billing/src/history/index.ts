import type { Type } from '@nestjs/common';
import { CompareReplaysHandler } from './compare-replays.js';
import { ExplainEntryHandler } from './explain-entry.js';
import { PastReader } from './past-reader.js';
import { ReplayAccountHandler } from './replay-account.js';

export { CompareReplays } from './compare-replays.js';
export { ExplainEntry } from './explain-entry.js';
export { ReplayAccount } from './replay-account.js';
export * from './schemas.js';

export const HISTORY_HANDLERS: Type[] = [PastReader, ReplayAccountHandler, CompareReplaysHandler, ExplainEntryHandler];
