import { Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { mergeMap, type Observable } from 'rxjs';
import { DoubtAccount } from '#billing';
import type { ZodType } from 'zod';
import { describeProblem, idField, isFields, Refusal, type Problem } from '#contract';
import { parseJson } from '#files';
import { declaredParameters, type DeclaredParameters } from './declared-parameters.js';
import { EVENT_FIELDS } from './request-events.js';
import { declines, limitsAWrite, meantBy, namesATrial } from './stray-parameters.js';
import { warn, withWarnings } from './warnings.js';

/** The routes on which release 0.1.0 ignored unknown parameters of a POST. No route may be added. */
const ONCE_LENIENT = ['/v1/events', '/v1/previews', '/v1/closes'];

const MAX_NAME = 80;

const isRead = ({ method }: FastifyRequest): boolean => method === 'GET' || method === 'HEAD';

/** Says why a parameter that the route does not know cannot be ignored, or nothing if it can. */
function objectionTo(
  name: string,
  value: unknown,
  url: string,
  { query, body }: DeclaredParameters,
): string | undefined {
  const isLenient = ONCE_LENIENT.includes(url);
  if (isLenient && namesATrial(name)) {
    if (declines(value) || url === '/v1/previews') return undefined;
    return `is not a known parameter; to store nothing, use ${body === 'events' ? 'POST /v1/previews' : 'dryRun'}`;
  }
  const meant = meantBy(name, query);
  if (meant !== undefined) return `is not a known parameter; did you mean ${meant}?`;
  const field = meantBy(name, typeof body === 'object' ? body : []);
  if (field !== undefined) return `is not a known parameter; ${field} belongs in the body`;
  return isLenient && !limitsAWrite(name) ? undefined : 'is not a known parameter';
}

/** Leaves in the request's query only what the route is to read, and returns what must be refused. */
function checkQuery(request: FastifyRequest, declared: DeclaredParameters): Problem[] {
  const url = request.routeOptions.url ?? '';
  const problems: Problem[] = [];
  const kept: Record<string, unknown> = {};
  for (const [name, given] of Object.entries(request.query as Record<string, string | string[]>)) {
    const place = { where: 'query', field: name.slice(0, MAX_NAME) };
    const values = [...new Set([given].flat())];
    const isForEvents = declared.body === 'events' && ONCE_LENIENT.includes(url) && EVENT_FIELDS.includes(name);
    if (!declared.query.includes(name) && !isForEvents) {
      const message = isRead(request) ? undefined : objectionTo(place.field, given, url, declared);
      if (message === undefined)
        warn(request, describeProblem({ ...place, message: 'is not a known parameter, and was ignored' }));
      else problems.push({ ...place, message });
    } else if (
      typeof given === 'string' ||
      (declared.querySchema?.shape[name] as ZodType | undefined)?.safeParse(given).success === true
    ) {
      kept[name] = given;
    } else if (values.length > 1) {
      problems.push({ ...place, message: 'is given more than once, with different values' });
    } else {
      warn(request, describeProblem({ ...place, message: 'is given more than once' }));
      kept[name] = values[0];
    }
  }
  request.query = kept;
  return problems;
}

/** A route that takes no body would otherwise go ahead whatever the body asks. */
function checkUnreadBody({ body }: FastifyRequest): Problem[] {
  if (!Buffer.isBuffer(body) || body.toString().trim() === '') return [];
  const { value } = parseJson(body);
  if (value === null) return [];
  if (!isFields(value)) return [{ where: 'body', message: 'must be empty on this route' }];
  return Object.keys(value).map((name) => ({
    where: 'body',
    field: name.slice(0, MAX_NAME),
    message: 'is not a known field; this route takes no body',
  }));
}

/** Holds every request to what its route declares, so that no route can ignore a parameter in silence. */
@Injectable()
export class ParametersInterceptor implements NestInterceptor {
  constructor(private readonly queries: QueryBus) {}

  intercept(context: ExecutionContext, next: CallHandler<unknown>): Observable<unknown> {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    if (!request.routeOptions.url?.startsWith('/v1/')) return next.handle();
    const declared = declaredParameters(context);
    // A read with a schema has always refused what the schema does not know.
    const problems = isRead(request) && declared.querySchema ? [] : checkQuery(request, declared);
    if (declared.body === undefined) problems.push(...checkUnreadBody(request));
    if (problems.length > 0) throw new Refusal(problems);
    return next.handle().pipe(
      mergeMap(async (answer) => {
        if (isRead(request)) await this.doubtAccount(request);
        return withWarnings(answer, request, context.switchToHttp().getResponse<FastifyReply>());
      }),
    );
  }

  private async doubtAccount(request: FastifyRequest): Promise<void> {
    const accountId = idField.safeParse((request.query as Record<string, unknown>).accountId).data;
    for (const text of await this.queries.execute(new DoubtAccount(accountId))) warn(request, text);
  }
}
