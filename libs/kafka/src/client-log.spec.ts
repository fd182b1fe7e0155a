import { logLevel } from 'kafkajs';
import { CUT_ON_PURPOSE, logCreatorFor } from './client-log.js';

function start() {
  const logger = { debug: jest.fn(), info: jest.fn(), warn: jest.fn(), error: jest.fn() };
  const log = (message: unknown, fields = {}, level = logLevel.ERROR) => {
    // Each line comes from a new client, as it does when clients are replaced after failures.
    const write = logCreatorFor(logger)(logLevel.WARN);
    write({ namespace: 'N', label: '', level, log: { timestamp: '', message: message as string, ...fields } });
  };
  return { ...logger, log };
}

afterEach(() => jest.restoreAllMocks());

test.each([
  ['Offset out of range, resetting to default offset', { topic: 't', partition: 0 }],
  ['The coordinator is not aware of this member, re-joining the group', { groupId: 'g' }],
  ['Response Produce(key: 0, version: 7)', { error: 'Not authorized to access topics' }],
  ['Connection error: connect ECONNREFUSED 127.0.0.1:1', { broker: '127.0.0.1:1' }],
])('"%s" is a warning', (message, kafka) => {
  const { log, warn } = start();
  log(message, kafka);
  expect(warn.mock.calls).toEqual([[{ namespace: 'N', kafka }, message]]);
});

test.each([
  ['The group is rebalancing, re-joining', 'The group is rebalancing, so a rejoin is needed'],
  ['Response JoinGroup', "The coordinator is loading and hence can't process requests for this group"],
  ['Response GroupCoordinator', 'The group coordinator is not available'],
  ['Response Metadata', 'This server does not host this topic-partition'],
  ['Response CreateTopics', 'Topic creation errors'],
  ['Failed to send messages: This server is not the leader for that topic-partition', undefined],
  ['The request included a message larger than the max message size the server will accept', undefined],
  [`Connection error: ${CUT_ON_PURPOSE}`, undefined],
])('"%s" (%s) is routine', (message, error) => {
  const { log, warn, debug } = start();
  log(message, { error });
  expect([warn.mock.calls.length, debug.mock.calls.length]).toEqual([0, 1]);
});

test('a warning comes once a minute for each place, with the number of its repeats', () => {
  const clock = jest.spyOn(performance, 'now').mockReturnValue(0);
  const { log, warn } = start();
  for (let retryCount = 0; retryCount < 100; retryCount++) log('Connection timeout', { broker: 'a:1', retryCount });
  log('Connection timeout', { broker: 'b:1' });
  clock.mockReturnValue(60_000);
  log('Connection timeout', { broker: 'a:1' });
  expect(warn.mock.calls.map(([fields]) => [fields.kafka.broker, fields.repeats])).toEqual([
    ['a:1', undefined],
    ['b:1', undefined],
    ['a:1', 99],
  ]);
});

test('no content or login reaches the log, even when kafkajs is told to say all', () => {
  const { log, warn, debug } = start();
  log('Response SaslAuthenticate', { data: { authBytes: 'secret' }, payload: 'secret' }, logLevel.DEBUG);
  log('Error when calling eachBatch', { error: { detail: 'secret' }, stack: 'secret' });
  log(Object.assign(new Error('It failed'), { detail: 'secret' }));
  const bare = { namespace: 'N', kafka: {} };
  expect(debug.mock.calls).toEqual([[bare, 'Response SaslAuthenticate']]);
  expect(warn.mock.calls).toEqual([
    [bare, 'Error when calling eachBatch'],
    [bare, 'It failed'],
  ]);
});
