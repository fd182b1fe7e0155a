import type { FastifyInstance } from 'fastify';
import { LIMITS } from '#contract';
import { countSeparators } from '#files';
import { HttpProblem } from './problem.js';

export const MEDIA_TYPES = [
  'application/json',
  'application/x-ndjson',
  'application/ndjson',
  'application/jsonl',
  'application/cloudevents+json',
  'application/cloudevents-batch+json',
  'text/csv',
  'text/tab-separated-values',
];

/** Bodies stay bytes, so that HTTP reads them exactly as files and Kafka messages are read. */
export function acceptRawBodies(fastify: FastifyInstance): void {
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser(MEDIA_TYPES, { parseAs: 'buffer' }, (_request, body, done) => {
    if (countSeparators(body as Buffer) <= LIMITS.separatorsPerRequest) done(null, body);
    else
      done(
        new HttpProblem(
          413,
          `The body has more than ${LIMITS.separatorsPerRequest} values, cells or lines. Send it in parts.`,
        ),
      );
  });
}
