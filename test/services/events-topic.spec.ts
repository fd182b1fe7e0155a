import { eventually } from '../support/index.js';
import { sampleEvents } from '../support/sample-events.js';
import { toNdjson } from '../support/termledger.js';
import { metricsOf, startTopicBooks, type TopicBooks } from '../support/topic-books.js';

let books: TopicBooks;
beforeEach(async () => void (books = await startTopicBooks()));
afterEach(() => books.stop());

const enrolments = (from: number, to: number) =>
  toNdjson(Array.from({ length: to - from }, (_, index) => sampleEvents(`a${from + index}`).enrolled));
const untilStored = (count: number) =>
  eventually(async () => expect(await books.sql('SELECT FROM events')).toHaveLength(count));
async function expireBefore(offset: number) {
  const topic = books.topics.events;
  // kafkajs deletes records only from a topic whose metadata it has loaded.
  await books.admin.fetchTopicOffsets(topic);
  await books.admin.deleteTopicRecords({ topic, partitions: [{ partition: 0, offset: `${offset}` }] });
}

test('offsets that retention took are named in the log, a metric and the work list until a person clears them', async () => {
  await books.produce(enrolments(0, 10));
  await books.drained();
  await books.restart(async () => {
    await books.produce(enrolments(10, 100));
    await expireBefore(80);
  });
  await untilStored(30);
  const lost = { kind: 'events-lost', topic: books.topics.events, partition: 0, firstOffset: 10, lastOffset: 79 };
  expect(await books.incidents()).toEqual([expect.objectContaining(lost)]);
  expect(books.service.output.stderr).toMatch(/"level":"error".*Offsets 10 to 79 of/);
  expect(await metricsOf(books.service)).toMatch(/^termledger_lost_offsets\{.*first="10",last="79"\} 70$/m);
  expect((await books.service.run(['work-list'])).stdout).toContain('Offsets 10 to 79');
  expect((await books.service.request('/v1/work-list?accountId=a1')).body.incidents.count).toBe(0);

  await books.restart(async () => undefined);
  const [{ id }] = await books.incidents();
  expect((await books.service.run(['incidents', 'clear', `${id}`])).stdout).toBe(`Cleared incident ${id}.\n`);
  expect(await books.incidents()).toEqual([]);
  expect(await metricsOf(books.service)).toContain('termledger_incidents_open{kind="events-lost"} 0');
  expect(await books.sql('SELECT cleared_by FROM incidents')).toEqual([
    { cleared_by: expect.stringMatching(/^shell/) },
  ]);
  expect(await books.service.run(['incidents', 'clear', `${id}`])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`no incident ${id} is open`),
  });
});

test('a loss is found when nothing follows it, and expiry of what was stored is no loss', async () => {
  await books.produce(enrolments(0, 5));
  await books.drained();
  await books.restart(async () => void (await expireBefore(5)));
  await books.produce(enrolments(5, 6));
  await books.drained();
  expect(await books.incidents()).toEqual([]);
  await books.restart(async () => {
    await books.produce(enrolments(6, 9));
    await expireBefore(9);
  });
  await eventually(async () => expect(await books.incidents()).toMatchObject([{ firstOffset: 6, lastOffset: 8 }]));
});

test('the offsets that release 0.1.0 committed are taken over, and nothing is read again', async () => {
  await books.produce(`${enrolments(0, 3)}not an event\n`);
  await books.drained();
  await books.restart(async () => {
    await books.sql('DELETE FROM topic_offsets');
    const partitions = [{ partition: 0, offset: '4' }];
    await books.admin.setOffsets({ groupId: books.prefix, topic: books.topics.events, partitions });
    await expireBefore(2);
  });
  await books.produce(enrolments(3, 4));
  await untilStored(4);
  expect([await books.incidents(), (await books.newReasons()).length]).toEqual([[], 1]);
});

test('a database that is restored to an earlier point reads the events since then again', async () => {
  await books.produce(enrolments(0, 4));
  await books.drained();
  let backup = '';
  await books.restart(async () => void (backup = await books.backUp()));
  await books.produce(enrolments(4, 9));
  await untilStored(9);
  await books.restart(async () => ({ DATABASE_URL: backup }));
  await untilStored(9);
  expect(await books.incidents()).toEqual([]);
});

test('an events topic that is made anew is read from its start, and reported', async () => {
  await books.produce(enrolments(0, 4));
  await books.drained();
  await books.restart(() => books.admin.deleteTopics({ topics: [books.topics.events] }));
  await books.untilReady();
  await books.produce(enrolments(4, 6));
  await untilStored(6);
  await eventually(async () => expect(await books.incidents()).toMatchObject([{ kind: 'events-topic-replaced' }]));
});

test('topics are made with cleanup.policy=delete, and a compacted one is not used', async () => {
  const resources = Object.values(books.topics).map((name) => ({ type: 2, name, configNames: ['cleanup.policy'] }));
  // Source 1 is the topic's own setting, which a broker's default cannot change.
  const own = [expect.objectContaining({ configValue: 'delete', configSource: 1 })];
  // The findings topic may be made after the service is ready.
  await eventually(async () => {
    const { resources: found } = await books.admin.describeConfigs({ includeSynonyms: false, resources });
    expect(found.map(({ configEntries }) => configEntries)).toEqual([own, own, own, own]);
  });

  await books.configure(books.topics.events, { 'cleanup.policy': 'compact,delete' });
  await books.untilNotReady('cannot consume: the topic is compacted');
  expect(books.service.output.stderr).toContain('compaction keeps only the last of each account');
  await books.produce(enrolments(0, 1), '-k', 'a0');
  expect(await books.gateway.lag()).toBe(1);
  await books.configure(books.topics.events, { 'cleanup.policy': 'delete' });
  await untilStored(1);
});

test('weak replication and short retention get one warning each', async () => {
  const weak = { 'retention.ms': '3600000', 'retention.bytes': '1000000', 'unclean.leader.election.enable': 'true' };
  await books.restart(() => books.configure(books.topics.events, weak));
  await books.untilReady();
  const warnings = books.service.output.stderr
    .split('\n')
    .filter((line) => line.includes(`${books.topics.events} has`));
  expect(warnings.map((line) => /"level":"warn".* has (.*?)[;,]/.exec(line)?.[1])).toEqual([
    'a replication factor of 1',
    'unclean.leader.election.enable=true',
    'retention.ms=3600000',
    'retention.bytes=1000000',
  ]);
});

test('a dead-letter topic that was deleted is made again', async () => {
  await books.admin.deleteTopics({ topics: [books.topics.deadLetters] });
  await books.produce(`not an event\n${enrolments(0, 1)}`);
  await books.drained();
  expect([await books.storedIds('a0'), (await books.newReasons()).length]).toEqual([['e1'], 1]);
});

test('lag counts what waits behind an open transaction, and returns to 0 after an abort', async () => {
  const producer = books.client.producer({ transactionalId: books.prefix, maxInFlightRequests: 1, idempotent: true });
  await producer.connect();
  try {
    const transaction = await eventually(() => producer.transaction());
    await transaction.send({ topic: books.topics.events, messages: [{ value: enrolments(0, 1) }] });
    await books.produce(enrolments(1, 4));
    expect(await books.gateway.lag()).toBe(4);
    await transaction.abort();
  } finally {
    await producer.disconnect();
  }
  await untilStored(3);
  await eventually(async () =>
    expect(await books.sql('SELECT FROM topic_offsets WHERE next_offset = 5')).toHaveLength(1),
  );
  await books.drained();
  expect(await books.storedIds('a0')).toEqual([]);
});
