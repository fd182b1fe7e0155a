export { startEmbeddedPostgres, type EmbeddedPostgres } from './shared-server.js';
export { freePort } from './ports.js';
