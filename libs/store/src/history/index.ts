export * from './history-reads.js';
