import { applyDecorators } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiQuery } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { LIMITS, problemsIn, Refusal } from '#contract';
import { readEvents, readingOptionsSchema, type LocatedEvent } from '#files';
import { cloudEventAttribute } from './cloud-event-headers.js';
import { ApiProblems, COMMON_PROBLEMS, schemaRef } from './openapi.js';

/** Documents a body of events, and how one can be refused. */
export function ApiEventsBody(): MethodDecorator {
  return applyDecorators(
    ApiConsumes('application/json', 'application/x-ndjson', 'text/csv'),
    ApiBody({ schema: { oneOf: [schemaRef('Event'), { type: 'array', items: schemaRef('Event') }] } }),
    ApiProblems({
      ...COMMON_PROBLEMS,
      409: 'An id is already used with other content.',
      413: 'The request is past a limit of size.',
      415: 'The media type is not supported.',
    }),
  );
}

/** Documents the query parameters that `eventsInRequest` reads. */
export function ApiReadingOptions(): MethodDecorator {
  return applyDecorators(
    ...Object.entries(readingOptionsSchema.shape).map(([name, { description }]) =>
      ApiQuery({ name, description, required: false, type: String }),
    ),
  );
}

/** The events of a body, read as a file is. The query and the charset stand for the command's flags. */
export function eventsInRequest({
  body,
  headers,
  query,
}: Pick<FastifyRequest, 'body' | 'headers' | 'query'>): LocatedEvent[] {
  if (!Buffer.isBuffer(body) || body.length === 0) throw new Refusal([{ where: 'body', message: 'is empty' }]);
  const { data: options, error } = readingOptionsSchema.safeParse(query);
  if (error) throw new Refusal(problemsIn(error, query).map((problem) => ({ where: 'query', ...problem })));
  const encoding = options.encoding ?? /;\s*charset="?([\w-]+)/i.exec(headers['content-type'] ?? '')?.[1];
  const attribute = (name: string): string | undefined => cloudEventAttribute(headers, name);
  return readEvents([{ name: 'body', bytes: body, attribute }], {
    ...options,
    encoding,
    maxEvents: LIMITS.eventsPerRequest,
  });
}
