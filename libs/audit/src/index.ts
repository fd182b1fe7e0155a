export * from './bundle.js';
export * from './chain.js';
export * from './digest.js';
export * from './verify-bundle.js';
