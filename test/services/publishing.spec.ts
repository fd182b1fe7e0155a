import { randomUUID } from 'node:crypto';
import { DatabaseUnavailable, PublishEntries, type LedgerTopic } from '#billing';
import { KafkaGateway } from '#kafka';
import { ledgerTopicOf } from '../../apps/worker/src/ledger-topic.js';
import { eventually, kcat, silentLogger } from '../support/index.js';
import { added, disconnected, openBooks, rate, WAITING_FOR_A_LOCK, type Books } from './settling-harness.js';

let books: Books;
let gateway: KafkaGateway;
let topic: LedgerTopic;

async function newTopic(): Promise<LedgerTopic> {
  await gateway?.stop();
  const topicPrefix = `publishing-${randomUUID()}`;
  const brokers = process.env.TEST_KAFKA_BROKERS!.split(',');
  gateway = new KafkaGateway({
    brokers,
    clientId: 't',
    groupId: 't',
    topicPrefix,
    partitions: 1,
    logger: silentLogger,
  });
  await gateway.ensureTopics([gateway.topics.ledger]);
  return ledgerTopicOf(gateway, silentLogger);
}

beforeEach(async () => {
  [books, topic] = await Promise.all([openBooks(), newTopic()]);
});
afterEach(() => Promise.all([books.stop(), gateway.stop()]));

const publish = (to = topic) => books.commands.execute(new PublishEntries(to));
const consume = async (format: string, name = topic.name) =>
  String(await kcat(['-C', '-e', '-q', '-t', name, '-f', `${format}\n`]))
    .split('\n')
    .slice(0, -1);
const storedAsText = async () => (await books.ledger()).map((entry) => JSON.stringify(entry));

/** Posts 4,800 entries, which are two whole pages and part of a third. Each page ends within a posting. */
async function postThreePages() {
  const circuits = (accountId: string) =>
    Array.from({ length: 70 }, (_, at) => added(`c${at}`, '2020-01-01', accountId));
  await books.send([rate('r', '2019-01-01', '10.00', '*'), ...circuits('a'), ...circuits('b')]);
  await books.close('2022-10-31');
  const stored = await storedAsText();
  expect(Math.ceil(stored.length / 2_000)).toBe(3);
  return stored;
}

test('a message has the bytes that JSON.stringify gives the stored entry, and its key and headers', async () => {
  const accountId = 'a\'s "é" \\N / 😀';
  const note = 'tab\t line\n return\r \b\f\v \u0001 \u001f \u007f \u2028 "quoted" \\ </script> € 😀';
  const adjustment = { type: 'adjustment.posted', accountId, effectiveOn: '2020-01-20', reason: 'other', note };
  await books.send([
    rate('r', '2019-01-01', '10.00', accountId),
    added('c "1" \\', '2020-01-01', accountId),
    disconnected('\\N', '2020-01-05', accountId),
    { ...adjustment, id: 'large', amount: '-999999999999.90' },
  ]);
  await books.close('2020-02-29');
  await books.send([disconnected('c "1" \\', '2020-02-10', accountId)]);
  await books.settle();
  const stored = await books.ledger();
  for (const field of ['reverses', 'replaces', 'amount', 'circuitId'] as const)
    expect([field, new Set(stored.map((entry) => entry[field] === null)).size]).toEqual([field, 2]);

  expect(await publish()).toBe(stored.length);
  expect(await consume('%s')).toEqual(await storedAsText());
  expect(await consume('%k|%h')).toEqual(
    stored.map(
      ({ id, kind, recordedAt }) =>
        `${accountId}|ce_specversion=1.0,ce_id=${id},ce_source=/termledger/accounts/${encodeURIComponent(accountId)},` +
        `ce_type=${kind},ce_subject=${accountId},ce_time=${recordedAt},content-type=application/json`,
    ),
  );
});

test('when a page is not acknowledged, the next turn begins with that page', async () => {
  const stored = await postThreePages();
  let sends = 0;
  const send: LedgerTopic['send'] = (entries) =>
    ++sends === 2 ? Promise.reject(new Error('lost')) : topic.send(entries);
  await expect(publish({ ...topic, send })).rejects.toThrow('lost');
  expect(await consume('%s')).toEqual(stored.slice(0, 2_000));
  expect([await publish(), await publish()]).toEqual([stored.length - 2_000, 0]);
  expect(await consume('%s')).toEqual(stored);
});

test('a topic that is replaced between two pages gets the whole ledger again', async () => {
  const stored = await postThreePages();
  let [current, sends] = [topic, 0];
  const replaced: LedgerTopic = {
    name: topic.name,
    ranges: () => current.ranges(),
    read: (...args) => current.read(...args),
    async send(entries) {
      if (++sends === 3) current = await newTopic();
      return current.send(entries);
    },
  };
  await expect(publish(replaced)).rejects.toThrow('was replaced or cut short');
  while (await publish(replaced));
  expect(await books.sql('SELECT kind FROM incidents')).toEqual([{ kind: 'ledger-topic-replaced' }]);
  expect((await consume('%s', current.name)).slice(-stored.length)).toEqual(stored);
});

test('a connection that is lost while a page is read fails the turn, and loses nothing', async () => {
  await books.send([rate('r', '2019-01-01', '10.00'), added('c', '2020-01-01')]);
  await books.close('2020-02-29');
  const release = await books.hold('LOCK ledger');
  const failure = publish().catch((error) => error);
  await eventually(async () => expect(await books.sql(WAITING_FOR_A_LOCK)).toHaveLength(1));
  await books.sql(`SELECT pg_terminate_backend(pid) FROM (${WAITING_FOR_A_LOCK}) waiting`);
  expect(await failure).toBeInstanceOf(DatabaseUnavailable);
  await release();
  await eventually(async () => expect(await publish()).toBeGreaterThan(0));
  expect(await consume('%s')).toEqual(await storedAsText());
});
