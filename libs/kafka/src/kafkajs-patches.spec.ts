import RequestQueue from 'kafkajs/src/network/requestQueue/index.js';
import { restWhenIdle } from './kafkajs-patches.js';

function timersSetWith(pending: unknown[]): number {
  const queue = new RequestQueue({ maxInFlightRequests: null });
  queue.pending = pending;
  queue.scheduleCheckPendingRequests();
  clearTimeout(queue.throttleCheckTimeoutId);
  return queue.throttleCheckTimeoutId === null ? 0 : 1;
}

test('a connection sets a timer only while a request waits', () => {
  restWhenIdle();
  expect([timersSetWith([]), timersSetWith([{}])]).toEqual([0, 1]);
});
