import { randomBytes } from 'node:crypto';
import { eventually, kcat } from '../support/index.js';
import { sampleEvents } from '../support/sample-events.js';
import { metricsOf, startTopicBooks, type TopicBooks } from '../support/topic-books.js';

let books: TopicBooks;
beforeEach(async () => {
  books = await startTopicBooks({ TERMLEDGER_KAFKA_PARTITIONS: '2' });
  await books.send('ash');
  await books.send('elm');
  await books.drained();
  await books.close('2023-02-28');
  await books.untilPublished();
});
afterEach(() => books.stop());

const ids = (account: string, last: number) => Array.from({ length: last }, (_, index) => `${account}:${index + 1}`);
const publishedIds = async () => (await books.published()).map(({ id }) => id).sort();
const untilTopicHolds = (expected: string[]) => eventually(async () => expect(await publishedIds()).toEqual(expected));
const deleteTopic = () => books.admin.deleteTopics({ topics: [books.topics.ledger] });

test.each<[string, () => Promise<unknown>]>([
  ['while the worker runs', deleteTopic],
  ['while it is stopped', () => books.restart(deleteTopic)],
  ['under release 0.1.0', () => books.restart(() => books.sql('DELETE FROM topic_offsets').then(deleteTopic))],
])('a ledger topic that is deleted %s gets the whole ledger again', async (_, damage) => {
  await damage();
  await eventually(async () => expect(await books.incidents()).toMatchObject([{ kind: 'ledger-topic-replaced' }]));
  await books.close('2023-03-31');
  await untilTopicHolds([...ids('ash', 4), ...ids('elm', 4)]);
  await books.untilReady();
});

test('republish sends one account or all again, as they were', async () => {
  const first = await books.published();
  const one = await books.service.run(['republish', '--account', 'elm']);
  expect(one.stdout).toBe(`Sent 3 entries to ${books.topics.ledger} again.\n`);
  expect(await publishedIds()).toEqual([...ids('ash', 3), ...ids('elm', 3), ...ids('elm', 3)].sort());
  expect(JSON.parse((await books.service.run(['republish', '--format', 'json'])).stdout).entries).toBe(6);
  const all = await books.published();
  expect([all.length, new Set(all.map((entry) => JSON.stringify(entry))).size]).toEqual([15, first.length]);
  expect(await books.service.run(['republish', '--account', 'oak'])).toMatchObject({ status: 2, stdout: '' });
  expect(await books.incidents()).toEqual([]);
});

test('with no worker running, republish fills a new topic and leaves the worker nothing to send', async () => {
  await books.restart(async () => {
    await deleteTopic();
    expect((await books.service.run(['republish'])).status).toBe(0);
  });
  await books.untilReady();
  await books.untilPublished();
  expect(await publishedIds()).toEqual([...ids('ash', 3), ...ids('elm', 3)]);
});

test('after a restore, publishing stops until an operator lets it go on', async () => {
  let backup = '';
  await books.restart(async () => void (backup = await books.backUp()));
  await books.close('2023-03-31');
  await books.untilPublished();
  await books.restart(async () => ({ DATABASE_URL: backup }));
  await books.untilNotReady('cannot publish: the ledger topic is ahead of the ledger');
  const [incident] = await books.incidents();
  expect(incident).toMatchObject({ kind: 'ledger-topic-ahead', message: expect.stringMatching(/2 entries.*ash:4/) });
  expect(await metricsOf(books.service)).toContain('termledger_publisher_failure{cause="topic-ahead"} 1');

  await books.close('2023-04-30');
  expect(await books.service.run(['republish'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`termledger incidents clear ${incident.id}`),
  });
  expect(await publishedIds()).toHaveLength(8);
  expect((await books.service.request(`/v1/incidents/${incident.id}/clear`, {})).body).toEqual(incident);
  await untilTopicHolds([...ids('ash', 5), 'ash:4', ...ids('elm', 5), 'elm:4'].sort());
  await books.untilReady();
});

test('entries that were sent but not marked, and a message that is no entry, raise no alarm', async () => {
  await books.restart(async () => {
    await books.sql('UPDATE outbox_cursor SET position = 0, sequence = 0');
    await books.sql(`UPDATE topic_offsets SET next_offset = 0 WHERE topic = '${books.topics.ledger}'`);
    await kcat(['-P', '-t', books.topics.ledger], '{"id":"stray"}\n');
  });
  await books.untilPublished();
  expect([(await publishedIds()).length, await books.incidents()]).toEqual([13, []]);
});

test('a compacted ledger topic gets nothing', async () => {
  await books.restart(() => books.configure(books.topics.ledger, { 'cleanup.policy': 'compact' }));
  await books.close('2023-03-31');
  await books.untilNotReady('cannot publish: the topic is compacted');
  expect(await publishedIds()).toHaveLength(6);
});

test('a run that is refused is halved, and an entry that can never fit goes out in short form, in its place', async () => {
  await books.configure(books.topics.ledger, { 'max.message.bytes': '1500' });
  const { enrolled, oregon } = sampleEvents('oak');
  // Random ids and 200 different mileages keep the entries from compressing well.
  const small = Array.from({ length: 60 }, (_, index) => ({
    ...oregon,
    id: `c${index}`,
    circuitId: randomBytes(20).toString('hex'),
  }));
  const elements = Array.from({ length: 200 }, (_, index) => ({
    element: 'channel-mileage',
    zone: 1,
    miles: 1 + index * 3,
  }));
  const large = { ...oregon, id: 'large', circuitId: '8', planId: undefined, elements };
  expect((await books.service.request('/v1/events', [enrolled, large, ...small])).status).toBe(200);
  await books.untilPublished();
  await eventually(async () => expect((await books.service.ledger('oak')).length).toBeGreaterThan(120));
  await books.untilPublished();

  const stored = await books.service.ledger('oak');
  const shortened = stored.map(({ working, details, ...entry }) =>
    entry.circuitId === '8'
      ? { ...entry, omitted: ['working', 'details'], href: `/v1/entries/${encodeURIComponent(entry.id)}/explanation` }
      : { ...entry, working, details },
  );
  const published = (await books.published()).filter(({ accountId }) => accountId === 'oak');
  expect(published).toEqual(shortened);
  const short = published.find(({ href }) => href);
  expect((await books.service.request(short.href)).body.entry).toEqual(stored[short.sequence - 1]);
  expect(String(await books.consume('ledger', '-f', '%h\n'))).toContain(`ce_dataref=${short.href}`);
});
