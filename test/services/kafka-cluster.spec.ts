import { Kafka, logLevel } from 'kafkajs';
import pg from 'pg';
import { eventually, kcat, queryOnce } from '../support/index.js';
import { BROKER_IDS, startKafkaCluster, type KafkaCluster } from '../support/kafka-cluster.js';
import { startIntake, untilKafkaIs, type Intake } from '../support/kafka-service.js';
import { sampleEvents } from '../support/sample-events.js';
import { fromNdjson, startService, toNdjson, type RunningService } from '../support/termledger.js';

const ACCOUNTS = Array.from({ length: 30 }, (_, number) => `account-${number}`);
const events = ACCOUNTS.map(sampleEvents).flatMap(({ enrolled, oregon }) => [enrolled, oregon]);
let cluster: KafkaCluster;
let intake: Intake;

const untilAllAreStored = ({ settings }: RunningService) =>
  eventually(async () => {
    const stored = await queryOnce(settings.DATABASE_URL!, 'SELECT FROM events WHERE id IS NOT NULL');
    expect(stored).toHaveLength(events.length);
  });

async function close(through: string) {
  expect((await intake.service.request('/v1/closes', { through })).status).toBe(200);
}

/** Blocks publishing while `work` runs, so that all that it posts goes out in one send. */
async function whileOutboxWaits(work: () => Promise<void>) {
  const holder = new pg.Client(intake.service.settings.DATABASE_URL);
  await holder.connect();
  try {
    await holder.query('BEGIN; LOCK outbox_cursor IN EXCLUSIVE MODE');
    await work();
  } finally {
    await holder.end();
  }
}

/** Waits until everything is marked as published, and returns each account's sequences in order of first appearance. */
async function publishedSequences(): Promise<number[][]> {
  const unpublished = `SELECT FROM postings, outbox_cursor sent
    WHERE (postings.position, last_sequence) > (sent.position, sent.sequence)`;
  await eventually(async () => expect(await intake.sql(unpublished)).toHaveLength(0));
  const messages = fromNdjson(await intake.consume('ledger'));
  return ACCOUNTS.map((account) => [
    ...new Set(messages.filter(({ accountId }) => accountId === account).map(({ sequence }) => sequence)),
  ]);
}

/** Each account has an entry for its enrolment, and then its one circuit's charge each month. */
const afterMonths = (months: number) => ACCOUNTS.map(() => Array.from({ length: 1 + months }, (_, at) => at + 1));

beforeAll(async () => {
  cluster = await startKafkaCluster();
  intake = await startIntake({}, { brokers: cluster.brokers });
}, 300_000);

afterAll(async () => {
  await intake?.stop();
  await cluster?.stop();
});

test('when a leader moves between two sends, every entry reaches the topic, in order within its account', async () => {
  const { ledger } = intake.gateway.topics;
  await intake.produce(toNdjson(events));
  await untilAllAreStored(intake.service);
  await close('2023-01-31');
  expect(await publishedSequences()).toEqual(afterMonths(1));

  // The new leader has other partitions, so it answers its part of the send before the old leader's part comes to it.
  const partitions = await cluster.partitions(ledger);
  const heir = partitions.find(({ leader }) => leader !== partitions[0].leader)!.leader;
  expect(await cluster.moveLeaders(ledger, ({ partition, leader }) => (partition === 0 ? heir : leader))).toBe(1);
  await whileOutboxWaits(() => close('2023-04-30'));
  expect(await publishedSequences()).toEqual(afterMonths(4));
}, 300_000);

test("a worker starts, makes its topics and stores events while a partition of someone else's topic is offline", async () => {
  const [lost] = BROKER_IDS;
  const admin = new Kafka({ brokers: cluster.brokers.split(','), logLevel: logLevel.NOTHING }).admin();
  const topics = [{ topic: 'foreign', replicaAssignment: [{ partition: 0, replicas: [lost] }] }];
  await admin.connect();
  await admin.createTopics({ topics, waitForLeaders: false }).finally(() => admin.disconnect());
  await cluster.shutDown(lost);
  expect(await cluster.partitions('foreign')).toMatchObject([{ leader: -1 }]);

  const late = await startService({ KAFKA_BROKERS: cluster.brokers, TERMLEDGER_KAFKA_TOPIC_PREFIX: 'late' });
  try {
    await untilKafkaIs('consuming', late);
    await kcat(['-P', '-t', 'late.events'], toNdjson(events), cluster.brokers);
    await untilAllAreStored(late);
  } finally {
    await late.stop();
  }
}, 300_000);
