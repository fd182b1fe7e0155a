// This process uses an embedded PostgreSQL until it is interrupted, and then needs it for one last query.
import { startEmbeddedPostgres } from '../../libs/postgres-embedded/src/index.js';
import { queryOnce } from './database.js';

const server = await startEmbeddedPostgres({ dataDir: process.argv[2] });
const keepAlive = setInterval(() => undefined, 60_000);
process.on('SIGINT', async () => {
  await queryOnce(server.url, 'CREATE TABLE last_work ()');
  await server.stop();
  clearInterval(keepAlive);
});
console.log(JSON.stringify(server));
