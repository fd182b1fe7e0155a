// This harness runs the HTTP service in the test's process, so that a test can list its routes and add one.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { join } from 'node:path';
import type { DynamicModule } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { BillingModule, CreateKey, type KeyRole } from '#billing';
import { migrate } from '#store';
import { createHttpApp } from '../../apps/api/src/index.js';
import { freshDatabase, silentLogger } from '../support/index.js';
import { ROOT } from '../support/termledger.js';

export type Api = Awaited<ReturnType<typeof startApi>>;

export async function migratedDatabase() {
  const url = await freshDatabase();
  await migrate(url);
  return url;
}

export async function startApi(databaseUrl: string, modules: DynamicModule[] = []) {
  const routes: { name: string; rule: unknown }[] = [];
  // Fastify publishes itself on this channel before any route is added, so the hook sees every route.
  const watch = ({ fastify }: any) =>
    fastify.addHook('onRoute', ({ method, url, config }: any) => {
      routes.push({ name: `${method} ${url}`, rule: config?.access });
    });
  const logger = silentLogger as any;
  const billing = BillingModule.forRoot({ databaseUrl, timeZone: 'UTC', logger });
  subscribe('fastify.initialization', watch);
  const app = await createHttpApp(
    {
      logger,
      version: '0',
      consoleFolder: join(ROOT, 'dist/console'),
      clientTimeoutMs: 60_000,
      probesOnly: false,
      dependencies: {},
    },
    [billing, ...modules],
  );
  unsubscribe('fastify.initialization', watch);
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  const commands = app.get(CommandBus);

  async function call(key: string | undefined, request: string, body?: unknown) {
    const [method, path] = request.split(' ');
    const headers = { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key}` }) };
    const response = await fetch(url + path, {
      method,
      headers,
      body: body instanceof Blob ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const type = response.headers.get('content-type') ?? '';
    return { status: response.status, type, text, body: text && /[/+]json/.test(type) ? JSON.parse(text) : undefined };
  }

  const createKey = async (name: string, role: KeyRole, accounts: string[] | null = null) =>
    (await commands.execute(new CreateKey({ name, role, accounts })))!;

  return { routes, commands, call, createKey, stop: () => app.close() };
}

export const publication = (accountId: string, id: string, more = {}) => ({
  id,
  type: 'rates.published',
  accountId,
  effectiveOn: '2023-02-01',
  rates: [{ plan: 'month-to-month', service: 'ds1', element: 'channel-termination', zone: 1, monthly: '144.00' }],
  ...more,
});

export const voidOf = (accountId: string, eventId: string) => ({
  id: `void-${eventId}`,
  type: 'event.voided',
  accountId,
  eventId,
});
