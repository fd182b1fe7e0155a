export { MAX_DECOMPRESSED_BYTES } from './codecs.js';
export { KafkaGateway } from './gateway.js';
export type {
  BatchHandler,
  IncomingMessage,
  KafkaHealth,
  KafkaLogger,
  KafkaOptions,
  KafkaTopics,
  OutgoingMessage,
} from './types.js';
