/**
 * The request thread's side of a long request. The whole request goes to a thread that runs the same HTTP service, and
 * its answer is passed back, so a route behaves alike on either.
 */
import { once } from 'node:events';
import { request as send, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { finished } from 'node:stream/promises';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { INestApplication } from '@nestjs/common';
import { EventBus } from '@nestjs/cqrs';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { EntriesPosted, Metrics, SettlingInThread } from '#billing';
import type { ThreadOptions } from '../options.js';
import { isLong, mayWrite } from './long-routes.js';
import { PortStream } from './port-stream.js';
import type { News } from './take-over.js';
import { ThreadPool } from './thread-pool.js';

const OF_ONE_CONNECTION = ['connection', 'keep-alive', 'transfer-encoding', 'expect', 'upgrade', 'trailer'];

const without = <Value>(headers: NodeJS.Dict<Value>, names: readonly string[]): NodeJS.Dict<Value> =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !names.includes(name)));

async function ask(port: MessagePort, { method, url, headers, body }: FastifyRequest): Promise<IncomingMessage> {
  const sent: IncomingHttpHeaders = without(headers, [...OF_ONE_CONNECTION, 'content-length']);
  const asked = send({ method, path: url, headers: sent, createConnection: () => new PortStream(port) });
  // A failure after the answer has begun shows in the answer.
  asked.on('error', () => undefined).end(Buffer.isBuffer(body) ? body : undefined);
  const [answer] = (await once(asked, 'response')) as [IncomingMessage];
  return answer;
}

/** An answer ends only once its thread is free, so that the client's next request finds that thread and starts none. */
async function passBack(answer: IncomingMessage, served: Promise<void>, reply: FastifyReply): Promise<void> {
  const begin = (): FastifyReply['raw'] =>
    reply.hijack().raw.writeHead(answer.statusCode ?? 500, without(answer.headersDistinct, OF_ONE_CONNECTION));
  if (answer.headers['content-length'] === undefined && !reply.raw.destroyed) {
    answer.pipe(begin(), { end: false });
    reply.raw.once('close', () => answer.unpipe().resume());
    await Promise.all([finished(answer), served]);
    reply.raw.end();
  } else {
    const chunks: Buffer[] = [];
    answer.on('data', (chunk: Buffer) => chunks.push(chunk));
    await Promise.all([finished(answer), served]);
    begin().end(Buffer.concat(chunks));
  }
}

async function handOver(pool: ThreadPool, request: FastifyRequest, reply: FastifyReply): Promise<void> {
  const hangUp = new AbortController();
  if (!mayWrite(request)) {
    if (request.socket.destroyed) hangUp.abort();
    reply.raw.once('close', () => hangUp.abort());
  }
  const { port1, port2 } = new MessageChannel();
  const served = pool.serve(port2, hangUp.signal);
  // It is awaited below, but may fail before that.
  served.catch(() => undefined);
  try {
    await passBack(await ask(port1, request), served, reply);
  } catch (error) {
    port1.close();
    const cause = await served.then(
      () => error,
      (failure: unknown) => failure,
    );
    if (!reply.raw.headersSent && !hangUp.signal.aborted) throw cause;
    // A download that fails midway is cut off, so that the client cannot take it for whole.
    reply.hijack().raw.destroy();
  }
}

export function handOverLongRequests(app: INestApplication, options: ThreadOptions, logger: Logger): void {
  const fastify = app.getHttpAdapter().getInstance() as FastifyInstance;
  const [metrics, events] = [app.get(Metrics), app.get(EventBus)];
  const pool = new ThreadPool(options, metrics.registry);
  pool.on('error', (error: unknown) => logger.error({ err: error }, 'A thread failed'));
  pool.on('message', (news: News) => {
    if ('closeSeconds' in news) metrics.countClose(news.closeSeconds);
    else if ('entries' in news) events.publish(new EntriesPosted(news.entries));
    else events.publish(new SettlingInThread(news.isSettling));
  });
  fastify.addHook('preHandler', async (request, reply) => {
    if (isLong(request)) await handOver(pool, request, reply);
  });
  fastify.addHook('onClose', () => pool.close());
}
