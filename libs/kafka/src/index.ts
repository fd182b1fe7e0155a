export { DeadLetterBox } from './dead-letter-box.js';
export type { DeadLetter } from './dead-letter-reader.js';
export { KafkaGateway } from './gateway.js';
export { MAX_BATCH_HEADERS, MAX_BATCH_MESSAGES, MAX_DECOMPRESSED_BYTES } from './limits.js';
export type {
  BatchHandler,
  IncomingMessage,
  KafkaHealth,
  KafkaLogger,
  KafkaOptions,
  KafkaTopics,
  OutgoingMessage,
  RefusedMessage,
} from './types.js';
