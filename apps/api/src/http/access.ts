import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyRequest } from 'fastify';
import { KEY_ROLES, type KeyHolder, type KeyRole } from '#billing';

/**
 * What a key that is limited to some accounts may do on a route:
 * - `in-path`: ask about its own accounts, which the path names by `accountId` or `entryId`;
 * - `narrowed`: call it, and the handler keeps to the caller's accounts;
 * - `refused`: nothing, since the answer is about all accounts.
 */
export type LimitedKeys = 'in-path' | 'narrowed' | 'refused';

export type AccessRule = 'public' | { readonly roles: readonly KeyRole[]; readonly limitedKeys: LimitedKeys };

declare module 'fastify' {
  interface FastifyContextConfig {
    access?: AccessRule;
  }
  interface FastifyRequest {
    caller?: KeyHolder;
  }
}

export const ANY_ROLE = KEY_ROLES;
export const SENDERS = ['provisioning', 'finance', 'admin'] as const;
export const READERS = ['finance', 'auditor', 'admin'] as const;
export const FINANCE = ['finance', 'admin'] as const;
export const ADMINS = ['admin'] as const;
export const AUDITORS = ['auditor', 'admin'] as const;

/** Says who may call a route. A route without it is closed to everyone. */
export function Allow(anyone: 'public'): MethodDecorator;
export function Allow(roles: readonly KeyRole[], limitedKeys: LimitedKeys): MethodDecorator;
export function Allow(roles: 'public' | readonly KeyRole[], limitedKeys: LimitedKeys = 'refused'): MethodDecorator {
  const access: AccessRule = roles === 'public' ? roles : { roles, limitedKeys };
  return RouteConfig({ access });
}

/** The holder of the request's key. */
export const Caller = createParamDecorator(
  (_data: unknown, context: ExecutionContext) => context.switchToHttp().getRequest<FastifyRequest>().caller,
);
