export { createHttpApp } from './http-app.js';
export type { ApiOptions } from './options.js';
export { takeOverRequests } from './threads/take-over.js';
