// These helpers start a service with its own topics, and feed and inspect it.
import { randomUUID } from 'node:crypto';
import { Kafka, logLevel, type ITopicConfig } from 'kafkajs';
import { KafkaGateway } from '#kafka';
import { eventually, kcat, queryOnce, silentLogger, testBrokers } from './index.js';
import { fromNdjson, startService, type RunningService } from './termledger.js';

export type Intake = Awaited<ReturnType<typeof startIntake>>;

export const untilKafkaIs = (state: string, service: RunningService) =>
  eventually(async () => expect((await service.request('/readyz')).body.dependencies.kafka).toBe(state));

/** `eventsTopic` is for a topic with settings of its own. `brokers` is where the test itself connects. */
export async function startIntake(
  settings: Record<string, string>,
  { brokers = testBrokers(), eventsTopic }: { brokers?: string; eventsTopic?: Omit<ITopicConfig, 'topic'> } = {},
) {
  const prefix = `test-${randomUUID()}`;
  const names = { clientId: prefix, groupId: prefix, topicPrefix: prefix };
  const gateway = new KafkaGateway({ brokers: brokers.split(','), ...names, logger: silentLogger });
  if (eventsTopic) await gateway.createMissing([{ topic: gateway.topics.events, ...eventsTopic }]);
  const service = await startService({ KAFKA_BROKERS: brokers, TERMLEDGER_KAFKA_TOPIC_PREFIX: prefix, ...settings });
  await untilKafkaIs('consuming', service);
  const sql = (text: string) => queryOnce(service.settings.DATABASE_URL!, text);
  const consume = (topic: string, ...args: string[]) =>
    kcat(['-C', '-t', `${prefix}.${topic}`, '-e', '-q', '-X', 'fetch.wait.max.ms=10', ...args], '', brokers);
  let deadLettersSeen = 0;
  return {
    prefix,
    service,
    gateway,
    client: new Kafka({ brokers: brokers.split(','), logLevel: logLevel.NOTHING }),
    sql,
    consume,
    produce: (input: string | Buffer, ...args: string[]) =>
      kcat(['-P', '-t', gateway.topics.events, ...args], input, brokers),
    drained: () => eventually(async () => expect(await gateway.lag()).toBe(0)),
    storedIds: async (accountId: string): Promise<string[]> =>
      (await sql(`SELECT id FROM events WHERE account_id = '${accountId}' ORDER BY sequence`)).map(({ id }) => id),
    /** The reasons of the dead letters since the last call. A letter in several parts counts once. */
    async newReasons(): Promise<string[]> {
      const lines = String(await consume('events.dlq', '-o', String(deadLettersSeen), '-f', '%h\n')).split('\n');
      deadLettersSeen += lines.length - 1;
      const firsts = lines.filter((line) => line && !/dlq-part=(?!1\/)/.test(line));
      return firsts.map((line) => /dlq-reason=(.*),dlq-source-topic/.exec(line)![1]!);
    },
    waiting: async () => fromNdjson((await service.run(['dead-letters', 'list', '--format', 'ndjson'])).stdout),
    stop: () => Promise.all([service.stop(), gateway.stop()]),
  };
}
