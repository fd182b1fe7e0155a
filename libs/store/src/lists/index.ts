export * from './account-lists.js';
export * from './work-items.js';
