import { join } from 'node:path';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance } from 'fastify';

const PAGES = { '/': 'index.html', '/docs': 'docs.html' };

/**
 * The policy allows nothing inline and nothing from another host, so text that slipped into the markup could not run.
 */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** The built console and API docs in `folder`. They hold no data, so they need no key. */
export async function serveConsole(fastify: FastifyInstance, folder: string): Promise<void> {
  // ETag and Last-Modified are off, because they rest on a file's size and time, which two versions of a page can
  // share.
  await fastify.register(fastifyStatic, { root: folder, serve: false, etag: false, lastModified: false });
  const open = { config: { access: 'public' } } as const;
  for (const [path, file] of Object.entries(PAGES)) {
    fastify.get(path, open, (_request, reply) =>
      reply
        .headers({ 'content-security-policy': CONTENT_SECURITY_POLICY, 'referrer-policy': 'no-referrer' })
        .sendFile(file),
    );
  }
  // An asset can be cached for good, because its name holds a hash of its content.
  fastify.get<{ Params: { name: string } }>('/assets/:name', open, ({ params }, reply) =>
    reply.sendFile(params.name, join(folder, 'assets'), { immutable: true, maxAge: '1y' }),
  );
}
