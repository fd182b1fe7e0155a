export * from './account-history.js';
export * from './forecast.js';
export * from './leaving.js';
export * from './quote.js';
export * from './schemas.js';
export * from './quote-files.js';
export * from './course.js';
