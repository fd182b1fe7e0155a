import * as termledger from '../../libs/library/src/index.js';
import { sampleEvents } from '../support/sample-events.js';

const { bill, forecast, quote, Refusal } = termledger;
const { disconnected, ...earlier } = sampleEvents('a') as any;
const events: any[] = Object.values(earlier);

test('no name is gone from the library', () => {
  const released = ['Refusal', 'bill', 'createEngine', 'entrySchema', 'eventSchema', 'forecast', 'quote'];
  expect(Object.keys(termledger)).toEqual(
    expect.arrayContaining([...released, 'standingEntries', 'storedEntrySchema', 'validateEvent']),
  );
});

test('it bills, quotes and forecasts events as a sender writes them', () => {
  // 5.7.18(A)(3): Washington is 178.45 a month, and Oregon 181.58.
  expect([...bill(events, '2023-01-31')].map(({ amount }) => amount)).toEqual([null, '450.00', '181.58', '89.23']);
  expect(quote(events, [disconnected]).total).toBe('-118.97');
  // 5.6.14(I): 178.45 x 1 SAL short x 4 months
  expect(forecast(events, 'a', '2023-06-30').plans[0].nextReview?.penalty?.amount).toBe('713.80');
});

test.each([
  [() => bill([events[0], { ...events[1], planID: 'p' }], '2023-01-31'), 'events[1]: planID: is not a known field'],
  [() => bill(events, '2023-02-30'), 'through: must be a real date'],
  [() => quote(events, [{}] as any), 'further[0]: type'],
  [() => forecast(events, 'b', '2023-06-30'), 'accountId: no event is for "b"'],
])('it refuses bad input by place and field (%#)', (call, message) => {
  expect(call).toThrow(Refusal);
  expect(call).toThrow(message);
});
