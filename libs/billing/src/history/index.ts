import type { Type } from '@nestjs/common';
import { ExplainEntryHandler } from './explain.js';
import { CompareReplaysHandler, ReplayAccountHandler } from './replay.js';

export { cappedSchema } from './arrivals.js';
export { ExplainEntry, type Explanation } from './explain.js';
export {
  CompareReplays,
  ReplayAccount,
  viewSchema,
  viewsSchema,
  type Replay,
  type ReplayDifference,
  type ReplayedEntry,
} from './replay.js';

export const HISTORY_HANDLERS: Type[] = [ReplayAccountHandler, CompareReplaysHandler, ExplainEntryHandler];
