/** A pool thread's side of a long request. */
import { parentPort, type MessagePort } from 'node:worker_threads';
import type { INestApplication } from '@nestjs/common';
import { CommandBus, EventBus, ofType } from '@nestjs/cqrs';
import type { FastifyInstance } from 'fastify';
import { EntriesPosted, Metrics } from '#billing';
import { PortStream } from './port-stream.js';

/** What the rest of the process must know of a thread's work. */
export type News = { closeSeconds: number } | { entries: number } | { isSettling: boolean };

const tell = (news: News): void => parentPort?.postMessage(news);

/** Starts the service without listening, and returns the function that serves one connection to its end. */
export async function takeOverRequests(app: INestApplication): Promise<(port: MessagePort) => Promise<void>> {
  const fastify = app.getHttpAdapter().getInstance() as FastifyInstance;
  await app.init();
  await fastify.ready();
  let isSettling = false;
  app.get(Metrics).onClose = (closeSeconds): void => tell({ closeSeconds });
  // The only commands that come here are a close and a rebuild.
  app.get(CommandBus).subscribe(() => tell({ isSettling: (isSettling = true) }));
  app
    .get(EventBus)
    .pipe(ofType(EntriesPosted))
    .subscribe(({ count }) => {
      tell({ entries: count });
      tell({ isSettling });
    });
  return async (port) => {
    const connection = new PortStream(port);
    fastify.server.emit('connection', connection);
    await new Promise((resolve) => connection.once('close', resolve));
    if (isSettling) tell({ isSettling: (isSettling = false) });
  };
}
