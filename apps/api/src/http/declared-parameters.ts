import { ROUTE_ARGS_METADATA } from '@nestjs/common/constants.js';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum.js';
import type { ExecutionContext } from '@nestjs/common';
import { z } from 'zod';

/** Where `@ApiQuery` and `@ApiBody` keep what they are told. */
const API_PARAMETERS = 'swagger/apiParameters';

/** What a route takes, as its decorators tell OpenAPI. */
export interface DeclaredParameters {
  readonly query: readonly string[];
  /** Set if the route checks its query against a schema. */
  readonly querySchema?: z.ZodObject;
  /** Its fields, `events` for a body that the route reads itself, or nothing if it takes no body. */
  readonly body?: readonly string[] | 'events';
}

export function declaredParameters(context: ExecutionContext): DeclaredParameters {
  const handler = context.getHandler();
  const described = (Reflect.getMetadata(API_PARAMETERS, handler) ?? []) as { name: string; in: string }[];
  const injected = (Reflect.getMetadata(ROUTE_ARGS_METADATA, context.getClass(), handler.name) ?? {}) as Record<
    string,
    { data?: unknown; schema?: unknown }
  >;
  const injectedFrom = (type: RouteParamtypes): (typeof injected)[string][] =>
    Object.entries(injected).flatMap(([key, argument]) => (key.startsWith(`${type}:`) ? [argument] : []));
  const [fromQuery, fromBody] = [injectedFrom(RouteParamtypes.QUERY), injectedFrom(RouteParamtypes.BODY)];
  const namesOf = ({ data, schema }: (typeof injected)[string]): string[] => {
    if (typeof data === 'string') return [data];
    return schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
  };
  const readsEvents = described.some((parameter) => parameter.in === 'body');
  return {
    query: [...fromQuery.flatMap(namesOf), ...described.filter((one) => one.in === 'query').map(({ name }) => name)],
    querySchema: fromQuery.map(({ schema }) => schema).find((schema) => schema instanceof z.ZodObject),
    body: fromBody.length > 0 ? fromBody.flatMap(namesOf) : readsEvents ? 'events' : undefined,
  };
}
