export * from './amount.js';
export * from './money.js';
