import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
// This is imported by path, because Jest's global setup does not resolve `#` names to source.
import { freePort, startEmbeddedPostgres } from '../../libs/postgres-embedded/src/index.js';
import { queryOnce } from './database.js';
import { eventually } from './eventually.js';
import { dockerAnswers, LoopbackContainer, type Service } from './service.js';

export interface PostgresService extends Service {
  readonly url: string;
}

async function startInDocker(): Promise<PostgresService> {
  const port = await freePort();
  const password = randomUUID();
  const url = `postgres://postgres:${password}@127.0.0.1:${port}/postgres`;
  const service = await new LoopbackContainer('postgres:18', 5432, port)
    .withEnvironment({ POSTGRES_PASSWORD: password, POSTGRES_INITDB_ARGS: '--encoding=UTF8 --locale=C' })
    .startService(async () => void (await eventually(() => queryOnce(url, 'SELECT 1'))));
  return { url, ...service };
}

async function startEmbedded(): Promise<PostgresService> {
  const dataDir = await mkdtemp(join(tmpdir(), 'termledger-postgres-'));
  let server = await startEmbeddedPostgres({ dataDir });
  const { url } = server;
  return {
    url,
    async restart(whileDown) {
      await server.stop();
      try {
        await whileDown?.();
      } finally {
        server = await startEmbeddedPostgres({ dataDir });
      }
      if (server.url !== url) throw new Error('Another process took the port of PostgreSQL while it was down.');
    },
    async stop() {
      await server.stop();
      await rm(dataDir, { recursive: true, force: true });
    },
  };
}

export async function startPostgres(): Promise<PostgresService> {
  return (await dockerAnswers()) ? startInDocker() : startEmbedded();
}
