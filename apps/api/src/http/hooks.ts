/** What holds for every request, whatever its route. */
import type { FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import type { Metrics } from '#billing';

/** Neither headers nor the query string are logged: either could hold a key. */
export function logRequests(fastify: FastifyInstance, logger: Logger): void {
  fastify.addHook('onResponse', (request, reply, done) => {
    const { method, caller, routeOptions } = request;
    const fields = { method, route: routeOptions.url, status: reply.statusCode, caller: caller?.name };
    logger[routeOptions.config.access === 'public' ? 'debug' : 'info'](
      { ...fields, ms: Math.round(reply.elapsedTime) },
      'Answered',
    );
    done();
  });
}

/** Refusals are counted in a hook, because some requests are refused before they reach their route. */
export function countRefusals(fastify: FastifyInstance, metrics: Metrics): void {
  fastify.addHook('onResponse', ({ method, routeOptions }, { statusCode }, done) => {
    const isIntake = method === 'POST' && routeOptions.url === '/v1/events';
    if (isIntake && statusCode >= 400 && statusCode < 500) metrics.countRefusal('http');
    done();
  });
}

export function forbidSniffing(fastify: FastifyInstance): void {
  fastify.addHook('onRequest', (_request, reply, done) => {
    reply.header('x-content-type-options', 'nosniff');
    done();
  });
}
