import { applyDecorators } from '@nestjs/common';
import { ApiQuery } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { LIMITS, problemsIn, Refusal } from '#contract';
import { readEvents, readingOptionsSchema, type LocatedEvent } from '#files';
import { cloudEventAttribute } from './cloud-event-headers.js';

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
