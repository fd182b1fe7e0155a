import { applyDecorators } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiQuery } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { describeProblem, LIMITS, problemsIn, Refusal, type Problem } from '#contract';
import { agreesWith, readEvents, readingOptionsSchema, unusedOptions, type LocatedEvent } from '#files';
import { charsetOf, WORKBOOK_TYPE } from './bodies.js';
import { cloudEventAttribute } from './cloud-event-headers.js';
import { ApiProblems, COMMON_PROBLEMS, schemaRef } from './openapi.js';
import { meantBy } from './stray-parameters.js';
import { warn } from './warnings.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** The zone that decides the day of an instant in the body, if one is set. */
    readonly timeZone?: string;
  }
}

/** The fields of events that a sender may put in the query by mistake. */
export const EVENT_FIELDS = ['accountId', 'effectiveOn', 'cause', 'id', 'type', 'supersedes', 'planId', 'circuitId'];

/** Documents a body of events, and how one can be refused. */
export function ApiEventsBody(): MethodDecorator {
  return applyDecorators(
    ApiConsumes('application/json', 'application/x-ndjson', 'text/csv', WORKBOOK_TYPE),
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

/** A field in the query changes no event, so it can be ignored only if the events already say the same. */
function checkFieldsInQuery(request: FastifyRequest, events: readonly LocatedEvent[]): Problem[] {
  return Object.entries(request.query as Record<string, string>).flatMap(([field, text]) => {
    if (!EVENT_FIELDS.includes(field)) return [];
    const other = events.find(({ event }) => !agreesWith(event, field, text));
    if (!other) {
      warn(request, `query: ${field}: is not a known parameter, and was ignored; the events say the same`);
      return [];
    }
    const option = other.isRateTable && meantBy(field, Object.keys(readingOptionsSchema.shape));
    const remedy = option ? `did you mean ${option}?` : `it belongs in each event, and ${other.where} says otherwise`;
    return [{ where: 'query', field, message: `is not a known parameter; ${remedy}` }];
  });
}

/** The events of a body, read as a file is. The query and the charset stand for the command's flags. */
export function eventsInRequest(request: FastifyRequest, purpose: 'write' | 'read' = 'write'): LocatedEvent[] {
  const { body, headers, query } = request;
  if (!Buffer.isBuffer(body) || body.length === 0) throw new Refusal([{ where: 'body', message: 'is empty' }]);
  const { data: options, error } = readingOptionsSchema.safeParse(query);
  if (error) throw new Refusal(problemsIn(error, query).map((problem) => ({ where: 'query', ...problem })));
  const encoding = options.encoding ?? charsetOf(headers);
  const attribute = (name: string): string | undefined => cloudEventAttribute(headers, name);
  const events = readEvents([{ name: 'body', bytes: body, attribute }], {
    ...options,
    encoding,
    timeZone: request.timeZone,
    maxEvents: LIMITS.eventsPerRequest,
    warn: (text) => warn(request, text),
  });
  const { warnings, contradictions } = unusedOptions(events, options);
  const problems = [...checkFieldsInQuery(request, events), ...(purpose === 'write' ? contradictions : [])];
  if (problems.length > 0) throw new Refusal(problems);
  for (const problem of [...contradictions, ...warnings]) warn(request, describeProblem(problem));
  return events;
}
