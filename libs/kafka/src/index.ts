export { DeadLetterBox } from './dead-letter-box.js';
export type { DeadLetter } from './dead-letter-reader.js';
export { causeOf, type FailureCause } from './failures.js';
export { KafkaGateway } from './gateway.js';
export { MAX_BATCH_HEADERS, MAX_BATCH_MESSAGES, MAX_DECOMPRESSED_BYTES } from './limits.js';
export type {
  BatchHandler,
  IncomingMessage,
  KafkaHealth,
  KafkaLogger,
  KafkaOptions,
  KafkaTopics,
  OffsetStore,
  OutgoingMessage,
  PartitionRange,
  RefusedMessage,
  Span,
} from './types.js';
