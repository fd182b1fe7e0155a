// These helpers run a service with its own topics, which a test can stop, damage and start again.
import { randomUUID } from 'node:crypto';
import type { Admin } from 'kafkajs';
import { eventually, queryOnce } from './index.js';
import { startIntake } from './kafka-service.js';
import { sampleEvents } from './sample-events.js';
import { ADMIN_KEY, fromNdjson, startService, toNdjson, type RunningService } from './termledger.js';

export type TopicBooks = Awaited<ReturnType<typeof startTopicBooks>>;

export const metricsOf = async ({ url }: RunningService) =>
  (await fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${ADMIN_KEY}` } })).text();

export async function startTopicBooks(...args: Partial<Parameters<typeof startIntake>>) {
  const intake = await startIntake({ TERMLEDGER_KAFKA_PARTITIONS: '1', ...args[0] }, args[1]);
  const admin: Admin = intake.client.admin();
  await admin.connect();
  const books = {
    ...intake,
    admin,
    topics: intake.gateway.topics,
    sql: (text: string) => queryOnce(books.service.settings.DATABASE_URL!, text),
    /** Sends a plan and a circuit, which yield one entry for the plan, and one a month from January 2023. */
    send: (account: string) => intake.produce(toNdjson([sampleEvents(account).enrolled, sampleEvents(account).oregon])),
    close: async (through: string) => expect((await books.service.request('/v1/closes', { through })).status).toBe(200),
    published: async () => fromNdjson(await intake.consume('ledger')),
    incidents: async (): Promise<any[]> => (await books.service.request('/v1/work-list')).body.incidents.items,
    untilPublished: () =>
      eventually(async () => expect(await metricsOf(books.service)).toContain('termledger_outbox_lag_entries 0\n')),
    untilNotReady: (cause: string) =>
      eventually(async () => {
        const { status, body } = await books.service.request('/readyz');
        expect([status, body.causes?.kafka]).toEqual([503, expect.stringContaining(cause)]);
      }, 90_000),
    untilReady: () => eventually(async () => expect((await books.service.request('/readyz')).status).toBe(200), 90_000),
    /** `whileStopped` may return settings for the new process. */
    async restart(whileStopped: () => Promise<Record<string, string> | void>) {
      await books.service.stop();
      books.service = await startService({ ...books.service.settings, ...(await whileStopped()) });
    },
    /** Copies the database, which must have no connections, and returns the copy's URL. */
    async backUp() {
      const url = new URL(books.service.settings.DATABASE_URL!);
      const copy = `test_${randomUUID().replaceAll('-', '')}`;
      await queryOnce(process.env.TEST_DATABASE_URL!, `CREATE DATABASE ${copy} TEMPLATE ${url.pathname.slice(1)}`);
      url.pathname = copy;
      return url.href;
    },
    async configure(topic: string, settings: Record<string, string>) {
      const configEntries = Object.entries(settings).map(([name, value]) => ({ name, value }));
      await admin.alterConfigs({ validateOnly: false, resources: [{ type: 2, name: topic, configEntries }] });
      await eventually(async () => {
        const answer = await admin.describeConfigs({ includeSynonyms: false, resources: [{ type: 2, name: topic }] });
        const found = answer.resources[0]!.configEntries.map((entry) => [entry.configName, entry.configValue]);
        expect(Object.fromEntries(found)).toMatchObject(settings);
      });
    },
    stop: () => Promise.all([books.service.stop(), intake.gateway.stop(), admin.disconnect()]),
  };
  return books;
}
