import { StreamableFile } from '@nestjs/common';
import type { OpenAPIObject } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isFields } from '#contract';

declare module 'fastify' {
  interface FastifyRequest {
    warnings?: string[];
  }
}

/** A file has no place for warnings, and a proxy may refuse an answer with long headers. */
const HEADER = 'termledger-warning';
const MAX_HEADERS = 5;

/** Adds a warning to the request's answer. */
export function warn(request: FastifyRequest, text: string): void {
  (request.warnings ??= []).push(text);
}

export function withWarnings(answer: unknown, { warnings }: FastifyRequest, reply: FastifyReply): unknown {
  if (warnings === undefined) return answer;
  if (isFields(answer) && !(answer instanceof StreamableFile)) {
    return { ...answer, warnings: [...new Set([...((answer.warnings ?? []) as string[]), ...warnings])] };
  }
  const inAscii = (text: string): string => text.replace(/[^ -$&-~]+/g, (run) => encodeURIComponent(run));
  reply.header(HEADER, warnings.slice(0, MAX_HEADERS).map(inAscii));
  return answer;
}

/** Adds `warnings` to the schema of every JSON answer, since any may have them. */
export function describeWarnings({ paths }: OpenAPIObject): void {
  const warnings = { type: 'array', items: { type: 'string' }, description: 'What was ignored, or looks mistaken.' };
  for (const [path, { get, post, put, patch, delete: remove }] of Object.entries(paths)) {
    for (const operation of path.startsWith('/v1/') ? [get, post, put, patch, remove] : []) {
      const answer = operation?.responses['200'];
      const schema = answer && 'content' in answer ? answer.content?.['application/json']?.schema : undefined;
      if (schema && 'properties' in schema) schema.properties = { ...schema.properties, warnings };
    }
  }
}
