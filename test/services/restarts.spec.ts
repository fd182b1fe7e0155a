import { KafkaGateway } from '#kafka';
import { eventually, freshDatabase, queryOnce, silentLogger } from '../support/index.js';
import { startKafka } from '../support/kafka.js';
import { startPostgres } from '../support/postgres.js';

test('the gateway reports a lost broker, and consumes and sends again when it is back', async () => {
  const kafka = await startKafka();
  const gateway = new KafkaGateway({
    brokers: [kafka.brokers],
    clientId: 'c',
    groupId: 'g',
    partitions: 1,
    sessionTimeoutMs: 3_000,
    logger: silentLogger,
  });
  const seen = new Set<string>();
  const roundTrip = async (value: string) => {
    await eventually(() => gateway.send(gateway.topics.events, [{ key: null, value }]));
    await eventually(() => expect(seen).toContain(value));
  };
  try {
    await gateway.consume(async (batch) => batch.forEach(({ value }) => seen.add(String(value))));
    await roundTrip('before');
    await kafka.restart(() =>
      eventually(() => expect(gateway.health()).toMatchObject({ ok: false, state: 'crashed' })),
    );
    await roundTrip('after');
    expect(gateway.health()).toEqual({ ok: true, state: 'consuming' });
  } finally {
    await gateway.stop();
    await kafka.stop();
  }
}, 240_000);

test('PostgreSQL comes back at the same address with its data', async () => {
  const postgres = await startPostgres();
  try {
    const url = await freshDatabase(postgres.url);
    await queryOnce(url, 'CREATE TABLE kept AS SELECT 1 AS one');
    await postgres.restart(() => expect(queryOnce(url, 'TABLE kept')).rejects.toThrow());
    expect(await queryOnce(url, 'TABLE kept')).toEqual([{ one: 1 }]);
  } finally {
    await postgres.stop();
  }
});
