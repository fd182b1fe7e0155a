import { findingNoticeSchema } from '#contract';
import { eventually } from '../support/index.js';
import { fromNdjson, toNdjson } from '../support/termledger.js';
import { metricsOf, startTopicBooks, type TopicBooks } from '../support/topic-books.js';
import { added, disconnected, rate } from './settling-harness.js';

let books: TopicBooks;
beforeAll(async () => {
  books = await startTopicBooks();
});
afterAll(() => books.stop());

const untilNoticed = (expected: object) =>
  eventually(async () => {
    const notices = fromNdjson(await books.consume('findings'));
    expect(notices).toContainEqual(expect.objectContaining(expected));
    return notices;
  });

test('a Kafka sender hears of a bad order with no close, and of no money', async () => {
  await books.produce(
    toNdjson([rate('r', '2020-01-01', '100'), added('c1', '2023-01-01'), disconnected('c9', '2023-02-01')]),
  );
  await untilNoticed({ code: 'will-be-rejected', accountId: 'a', eventIds: ['drop-c9'] });
  expect(await metricsOf(books.service)).toContain('termledger_findings_open{code="will-be-rejected"} 1\n');
  await books.close('2023-12-31');
  await books.produce(toNdjson([added('c2', '2021-01-01')]));
  const notices = await untilNoticed({ code: 'back-billing', eventIds: ['add-c2'] });
  for (const notice of notices) findingNoticeSchema.strict().parse(notice);
  expect(JSON.stringify(notices)).not.toMatch(/\d\.\d\d/);
  expect(await metricsOf(books.service)).toContain('termledger_findings_open{code="will-be-rejected"} 0\n');
});

test('with a topic that it cannot use, the service warns and carries on, and publishes once it can', async () => {
  await books.restart(() =>
    books.configure(books.topics.findings, { 'cleanup.policy': 'compact' }).then(() => undefined),
  );
  await eventually(() => expect(books.service.output.stderr).toContain('Findings are not published until'));
  await books.untilReady();
  await books.produce(toNdjson([disconnected('c8', '2024-02-01')]));
  await eventually(async () => expect(await metricsOf(books.service)).toMatch(/termledger_findings_unpublished [1-9]/));
  await books.configure(books.topics.findings, { 'cleanup.policy': 'delete' });
  await untilNoticed({ code: 'will-be-rejected', eventIds: ['drop-c8'] });
});
