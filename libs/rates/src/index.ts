export * from './filed-rates.js';
export * from './publication.js';
export * from './rate-book.js';
export * from './rate-key.js';
export { NO_FCC_PASSES, type FccPasses, type ProtectedRate } from './rate-protection.js';
export * from './rate.js';
export * from './revisions.js';
export { countLeading } from './sorted.js';
