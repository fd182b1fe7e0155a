import { createHash, timingSafeEqual } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { FindKeyHolder, type KeyHolder } from '#billing';
import { API_OPTIONS, type ApiOptions } from '../options.js';
import { HttpProblem } from './problem.js';

const ADMIN: KeyHolder = { name: 'TERMLEDGER_ADMIN_KEY', role: 'admin', accounts: null };

const digest = (secret: string): Buffer => createHash('sha256').update(secret).digest();

@Injectable()
export class Authenticator {
  constructor(
    @Inject(API_OPTIONS) private readonly options: ApiOptions,
    private readonly queries: QueryBus,
  ) {}

  /** Notes the caller on the request, or throws the problem that turns it away. */
  async admit(request: FastifyRequest): Promise<void> {
    if (request.is404) throw new HttpProblem(404, `No route for this ${request.method} request. See /openapi.json.`);
    if (request.routeOptions.config.isPublic) return;
    const secret = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (secret === undefined) throw new HttpProblem(401, 'Send a key in the header "Authorization: Bearer KEY".');
    request.caller = await this.holderOf(secret);
    if (!request.caller) throw new HttpProblem(401, 'The key is unknown or revoked.');
  }

  private async holderOf(secret: string): Promise<KeyHolder | undefined> {
    const { adminKey } = this.options;
    if (adminKey !== undefined && timingSafeEqual(digest(secret), digest(adminKey))) return ADMIN;
    return this.queries.execute(new FindKeyHolder(secret));
  }
}
