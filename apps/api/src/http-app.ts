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

/** The HTTP service, not yet listening. `modules` must include billing, and start and stop with it. */
export async function createHttpApp(options: ApiOptions, modules: DynamicModule[]): Promise<NestFastifyApplication> {
  const adapter = new FastifyAdapter({
    bodyLimit: LIMITS.requestBytes,
    // An id in a path is percent-encoded: up to nine characters for one.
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
  hangUpOnStalledClients(fastify, options.logger, options.clientTimeoutMs);
  hangUpWhenStopping(fastify);
  forbidSniffing(fastify);
  // A hook and not a guard, so that no body is read for a caller without a key.
  fastify.addHook('onRequest', (request) => authenticator.admit(request));
  acceptRawBodies(fastify);
  logRequests(fastify, options.logger);
  countRefusals(fastify, app.get(Metrics));
  if (options.probesOnly) return app;
  serveDocuments(app, fastify, options.version);
  await serveConsole(fastify, options.consoleFolder);
  return app;
}
