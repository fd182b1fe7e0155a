// These helpers are for tests that use the shared servers. To start your own, import ./postgres.js or ./kafka.js.
export { freshDatabase, queryOnce } from './database.js';
export { eventually } from './eventually.js';
export { kcat, testBrokers } from './kcat.js';
export { silentLogger } from './logger.js';
