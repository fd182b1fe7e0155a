export * from './statement.js';
export * from './totals.js';
