import { createHash, timingSafeEqual } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { DatabaseUnavailable, FindKeyHolder, type KeyHolder } from '#billing';
import { API_OPTIONS, type ApiOptions } from '../options.js';
import { requireOwnUrl } from './account-limits.js';
import { answerOrNothing } from './patience.js';
import { HttpProblem } from './problem.js';

const ADMIN: KeyHolder = { name: 'TERMLEDGER_ADMIN_KEY', role: 'admin', accounts: null };

const digest = (secret: string): Buffer => createHash('sha256').update(secret).digest();

@Injectable()
export class Authenticator {
  private readonly scrapers = new Map<string, KeyHolder>();

  constructor(
    @Inject(API_OPTIONS) private readonly options: ApiOptions,
    private readonly queries: QueryBus,
  ) {}

  /** Notes the caller on the request, or throws the problem that turns it away. */
  async admit(request: FastifyRequest): Promise<void> {
    if (request.is404)
      throw new HttpProblem(404, `No route for this ${request.method} request. See /docs, or /openapi.json.`);
    const { access } = request.routeOptions.config;
    if (access === undefined) throw new HttpProblem(403, 'This route has no access rule, so it is closed to everyone.');
    if (access === 'public') return;
    const secret = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (secret === undefined) throw new HttpProblem(401, 'Send a key in the header "Authorization: Bearer KEY".');
    request.caller = await (request.routeOptions.url === '/metrics' ? this.scraperOf(secret) : this.holderOf(secret));
    if (!request.caller) throw new HttpProblem(401, 'The key is unknown or revoked.');
    const { role } = request.caller;
    if (!access.roles.includes(role)) {
      throw new HttpProblem(403, `This needs the role ${access.roles.join(' or ')}, and the key's is ${role}.`);
    }
    requireOwnUrl(request.caller, request, access.limitedKeys);
  }

  /**
   * Metrics matter most in an outage, so while the database is down a key that worked at its last scrape is accepted.
   */
  private async scraperOf(secret: string): Promise<KeyHolder | undefined> {
    const id = digest(secret).toString('hex');
    const answer = await answerOrNothing(this.holderOf(secret).then((holder) => ({ holder })));
    if (answer?.holder) this.scrapers.set(id, answer.holder);
    else if (answer) this.scrapers.delete(id);
    else if (!this.scrapers.has(id)) throw new DatabaseUnavailable(new Error('the key cannot be checked'));
    return this.scrapers.get(id);
  }

  private async holderOf(secret: string): Promise<KeyHolder | undefined> {
    const { adminKey } = this.options;
    if (adminKey !== undefined && timingSafeEqual(digest(secret), digest(adminKey))) return ADMIN;
    return this.queries.execute(new FindKeyHolder(secret));
  }
}
