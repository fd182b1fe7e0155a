import { adjust, describeAccount, existing, rename, waive } from '../rules/given.js';
import { asCloudEvent } from '../support/sample-events.js';
import { toNdjson } from '../support/termledger.js';
import { startTopicBooks, type TopicBooks } from '../support/topic-books.js';

let books: TopicBooks;
beforeAll(async () => void (books = await startTopicBooks()));
afterAll(() => books.stop());

/** Month-to-month, a DS1 channel termination is $150.00 in Zone 1. */
const actsIn = (accountId: string) =>
  Object.entries<object>({
    add: existing('2015-01-01', 'old', 'ds1', { element: 'channel-termination', zone: 1 }, { planId: null }),
    name: describeAccount('2015-01-01', 'Łódź Telekom'),
    credit: adjust('2015-01-10', '-20.00'),
    half: waive('2015-01-31', 'monthly-charge', { percent: 50 }),
    rename: rename('2015-02-01', 'old', 'new'),
  }).map(([id, event]) => ({ id, accountId, ...event }));

test('credits, waivers, names and renamings come in on Kafka, plain or as CloudEvents, and are published', async () => {
  await books.produce(toNdjson([...actsIn('plain'), ...actsIn('cloud').map(asCloudEvent)]));
  await books.drained();
  await books.close('2015-02-28');
  await books.untilPublished();

  const published = await books.published();
  for (const account of ['plain', 'cloud']) {
    expect(published.filter(({ accountId }) => accountId === account)).toMatchObject([
      { kind: 'adjustment', amount: '-20.00' },
      { kind: 'monthly-charge', amount: '150.00', circuitId: 'old' },
      { kind: 'adjustment', amount: '-75.00', details: { waives: 'monthly-charge', percent: 50 } },
      { kind: 'monthly-charge', amount: '150.00', circuitId: 'new' },
    ]);
    expect((await books.service.request(`/v1/accounts/${account}`)).body.name).toBe('Łódź Telekom');
  }
  expect(await books.newReasons()).toEqual([]);
});

test("a topic with the role provisioning takes a renaming, and dead-letters finance's events", async () => {
  await books.restart(async () => ({ TERMLEDGER_KAFKA_ROLE: 'provisioning' }));
  await books.produce(toNdjson(actsIn('limited')));
  await books.drained();

  expect(await books.storedIds('limited')).toEqual(['add', 'rename']);
  expect(await books.newReasons()).toEqual(Array(3).fill(expect.stringContaining('needs the role finance or admin')));
});
