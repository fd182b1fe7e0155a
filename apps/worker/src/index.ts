export { KafkaStatus } from './kafka-status.js';
export { ledgerTopicOf } from './ledger-topic.js';
export { WorkerModule, type WorkerOptions } from './worker.module.js';
