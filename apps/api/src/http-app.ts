import type { DynamicModule } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Metrics } from '#billing';
import { LIMITS } from '#contract';
import { ApiModule } from './api.module.js';
import { Authenticator } from './http/authenticator.js';
import { acceptRawBodies } from './http/bodies.js';
import { hangUpOnStalledClients, hangUpWhenStopping } from './http/connections.js';
import { serveConsole } from './http/console.js';
import { countRefusals, forbidSniffing, logRequests } from './http/hooks.js';
import { serveDocuments } from './http/openapi.js';
import { HttpProblem, sendProblem } from './http/problem.js';
import type { ApiOptions } from './options.js';
import { handOverLongRequests } from './threads/hand-over.js';
import { isLong } from './threads/long-routes.js';

/** The HTTP service, not yet listening. `modules` must include billing, and start and stop with it. */
export async function createHttpApp(options: ApiOptions, modules: DynamicModule[]): Promise<NestFastifyApplication> {
  const adapter = new FastifyAdapter({
    bodyLimit: LIMITS.requestBytes,
    // An id in a path is percent-encoded, which can turn one character into nine.
    routerOptions: { maxParamLength: 10 * LIMITS.idLength },
    frameworkErrors: (error: FastifyError, _request: FastifyRequest, reply: FastifyReply): void => {
      sendProblem(reply, new HttpProblem(400, error.message));
    },
  });
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Nest declares its options as a class
  const app = await NestFactory.create<NestFastifyApplication>(ApiModule.forRoot(options, modules), adapter, {
    logger: false,
    abortOnError: false,
    bodyParser: false,
  });
  const fastify = adapter.getInstance<FastifyInstance>();
  const authenticator = app.get(Authenticator);
  if (!options.isInThread) {
    hangUpOnStalledClients(fastify, options.logger, options.clientTimeoutMs);
    hangUpWhenStopping(fastify);
  }
  forbidSniffing(fastify);
  // This is a hook rather than a Nest guard, so that no body is read for a caller without a key.
  fastify.addHook('onRequest', (request) => authenticator.admit(request));
  acceptRawBodies(fastify, (request) => options.threads !== undefined && isLong(request));
  fastify.decorateRequest('timeZone', options.timeZone);
  if (options.isInThread) return app;
  logRequests(fastify, options.logger);
  countRefusals(fastify, app.get(Metrics));
  if (options.probesOnly) return app;
  if (options.threads) handOverLongRequests(app, options.threads, options.logger);
  serveDocuments(app, fastify, options.version);
  await serveConsole(fastify, options.consoleFolder);
  return app;
}
