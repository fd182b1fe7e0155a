import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyRequest } from 'fastify';
import type { KeyHolder } from '#billing';

declare module 'fastify' {
  interface FastifyContextConfig {
    isPublic?: boolean;
  }
  interface FastifyRequest {
    caller?: KeyHolder;
  }
}

/** A route needs a key unless it carries this. */
export const Public = (): MethodDecorator => RouteConfig({ isPublic: true });

/** The holder of the request's key. */
export const Caller = createParamDecorator(
  (_data: unknown, context: ExecutionContext) => context.switchToHttp().getRequest<FastifyRequest>().caller,
);
