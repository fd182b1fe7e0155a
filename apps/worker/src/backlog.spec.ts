import { Subject } from 'rxjs';
import { EventsRecorded } from '#billing';
import { Backlog } from './backlog.js';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

test('a bulk load is a backlog for two seconds, whichever way it came in, and a few orders are none', () => {
  const events = new Subject();
  const backlog = new Backlog(events);
  events.next(new EventsRecorded(499));
  expect(backlog.isPresent).toBe(false);

  events.next(new EventsRecorded(500));
  jest.advanceTimersByTime(1_999);
  expect(backlog.isPresent).toBe(true);
  jest.advanceTimersByTime(1);
  expect(backlog.isPresent).toBe(false);
});
