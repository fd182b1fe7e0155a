export * from './filed-rates.js';
export * from './publication.js';
export * from './rate-book.js';
export * from './rate-key.js';
