export * from './bill.js';
export * from './tariffs.js';
