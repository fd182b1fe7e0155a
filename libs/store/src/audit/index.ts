export * from './audit-reads.js';
