export * from './amount.js';
export * from './fraction.js';
export * from './money.js';
