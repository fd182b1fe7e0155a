import { NestFactory } from '@nestjs/core';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import pg from 'pg';
import { BillingModule, CloseBooks, ReadLedger, RecordEvents, SettlePending } from '#billing';
import { Database, migrate } from '#store';
import { valid } from '../scenarios/scenario.js';
import { freshDatabase, silentLogger } from '../support/index.js';

/** Starts the billing module on a new database, or on the one at `sharedUrl`. */
export async function openBooks(sharedUrl?: string, options: { holdDays?: number } = {}) {
  const url = sharedUrl ?? (await freshDatabase());
  await migrate(url);
  const module = BillingModule.forRoot({ databaseUrl: url, timeZone: 'UTC', logger: silentLogger, ...options });
  const app = await NestFactory.createApplicationContext(module, { logger: false, abortOnError: false });
  const [commands, queries] = [app.get(CommandBus), app.get(QueryBus)];
  const send = (events: object[], onConflict: 'skip' | 'refuse-all' = 'refuse-all') => {
    const sent = events.map((event, at) => ({ event: valid(event), where: `item ${at + 1}` }));
    return commands.execute(new RecordEvents(sent, { sender: 'test', onConflict }));
  };
  return {
    url,
    app,
    commands,
    queries,
    send,
    sql: (text: string, values?: unknown[]) => app.get(Database).rows<any>(text, values),
    close: (through: string, accountId?: string) =>
      commands.execute(new CloseBooks({ through, accountId, sender: 'test' })),
    settle: () => commands.execute(new SettlePending()),
    async ledger(accountId?: string, limit = 10_000) {
      const entries = [];
      for (let after: string | undefined; ;) {
        const page = await queries.execute(new ReadLedger({ accountId, after, limit }));
        entries.push(...page.entries);
        if (page.entries.length < limit) return entries;
        after = page.next;
      }
    },
    /** Runs `sql` in a transaction that stays open until the returned function is called. */
    async hold(sql: string) {
      const client = new pg.Client(url);
      await client.connect();
      await client.query(`BEGIN; ${sql}`);
      return () => client.end();
    },
    stop: () => app.close(),
  };
}
export type Books = Awaited<ReturnType<typeof openBooks>>;

export { figures } from '../support/figures.js';

export const WAITING_FOR_A_LOCK =
  "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";

export const rate = (id: string, effectiveOn: string, monthly: string, accountId = 'a') => ({
  id,
  type: 'rates.published',
  accountId,
  effectiveOn,
  rates: [{ plan: 'month-to-month', element: 'sal', monthly, nonrecurring: '0' }],
});

export const added = (circuitId: string, effectiveOn: string, accountId = 'a') => ({
  id: `add-${circuitId}`,
  type: 'circuit.added',
  accountId,
  effectiveOn,
  circuitId,
  service: 'ds1',
  elements: [{ element: 'sal', state: 'OR', cdl: 'secondary' }],
});

export const disconnected = (circuitId: string, effectiveOn: string, accountId = 'a') => ({
  id: `drop-${circuitId}`,
  type: 'circuit.disconnected',
  accountId,
  effectiveOn,
  circuitId,
});

export const voided = (eventId: string, accountId = 'a') => ({
  id: `void-${eventId}`,
  type: 'event.voided',
  accountId,
  eventId,
});
