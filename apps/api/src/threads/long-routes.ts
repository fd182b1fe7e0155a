/** Which routes are answered by a thread of the pool, because their work grows with an account or with the book. */
import type { OpenAPIObject } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { isFields } from '#contract';
import { parseJson } from '#files';

const WRITES = ['POST /v1/closes', 'POST /v1/rebuilds'];

export const LONG_ROUTES = new Set([
  ...WRITES,
  'GET /v1/closes/trial',
  'GET /v1/closes/trial/entries',
  'POST /v1/previews',
  'POST /v1/quotes',
  'POST /v1/verifications',
  'GET /v1/readings',
  'GET /v1/upcoming-reviews',
  'GET /v1/invoices',
  'GET /v1/letters',
  'GET /v1/entries/:entryId/letter',
  'GET /v1/entries/:entryId/explanation',
  'GET /v1/journal',
  'POST /v1/journal',
  'GET /v1/accounts/:accountId/forecast',
  'GET /v1/accounts/:accountId/plans/:planId/course',
  'GET /v1/accounts/:accountId/plans/:planId/leaving-costs',
  'GET /v1/accounts/:accountId/movement',
  'GET /v1/accounts/:accountId/replay',
  'GET /v1/accounts/:accountId/replay/difference',
  'GET /v1/accounts/:accountId/invoice',
  'POST /v1/accounts/:accountId/reconciliations',
  'POST /v1/accounts/:accountId/inventory',
  'POST /v1/accounts/:accountId/inventory/columns',
]);

const routeOf = ({ method, routeOptions }: FastifyRequest): string =>
  `${method === 'HEAD' ? 'GET' : method} ${routeOptions.url ?? ''}`;

export const isLong = (request: FastifyRequest): boolean => LONG_ROUTES.has(routeOf(request));

/** Such a request runs to its end even if its client leaves. One that asks for a dry run gets that, or is refused. */
export function mayWrite(request: FastifyRequest): boolean {
  if (!WRITES.includes(routeOf(request))) return false;
  const body = Buffer.isBuffer(request.body) ? parseJson(request.body).value : undefined;
  return !(isFields(body) && body.dryRun === true) && (request.query as Record<string, unknown>).dryRun !== 'true';
}

/** Adds the answer for a full queue to each long route. */
export function describeFullQueue({ paths }: OpenAPIObject): void {
  for (const route of LONG_ROUTES) {
    const [method, url = ''] = route.split(' ');
    const answer = paths[url.replace(/:(\w+)/g, '{$1}')]?.[method === 'GET' ? 'get' : 'post']?.responses['503'];
    if (!answer || !('description' in answer)) continue;
    answer.description += ' Or every thread is busy, and their queue is full.';
    answer.headers = { 'Retry-After': { description: 'The seconds to wait.', schema: { type: 'integer' } } };
  }
}
