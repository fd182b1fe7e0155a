/** The cases in which the service ends a connection itself. */
import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';
import type { Logger } from 'pino';

const SWEEP_MS = 100;

/**
 * A download holds a database connection for as long as it lasts, so a client may not stall for ever. Node's own timeout
 * would end any silent connection. This one spares a client that is waiting for us, as during a long close.
 */
export function hangUpOnStalledClients(fastify: FastifyInstance, logger: Logger, timeoutMs: number): void {
  fastify.server.setTimeout(timeoutMs);
  fastify.addHook('onRequest', (request, reply, done) => {
    reply.raw.on('timeout', () => {
      const { complete, socket } = request.raw;
      if (complete && socket.writableLength === 0) return;
      logger.warn({ route: request.routeOptions.url, caller: request.caller?.name }, 'Hung up on a stalled client');
      socket.destroy();
    });
    done();
  });
}

/**
 * Node closes only the connections that are idle when the stop begins. It would keep a busy one alive after its answer,
 * and does not count as idle one that a browser opened in advance and never used.
 */
export function hangUpWhenStopping(fastify: FastifyInstance): void {
  const sockets = new Set<Socket>();
  fastify.server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  fastify.addHook('preClose', (done) => {
    const sweep = setInterval(() => {
      fastify.server.closeIdleConnections();
      for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    }, SWEEP_MS).unref();
    fastify.server.once('close', () => clearInterval(sweep));
    done();
  });
}
