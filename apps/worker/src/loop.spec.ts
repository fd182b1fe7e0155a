import { Loop } from './loop.js';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const start = (step: () => Promise<boolean>) =>
  new Loop({ name: 'Work', logger: { error: jest.fn() }, idleMs: 60_000, step });

test('backs off after failures, and a wake cuts only an idle pause short', async () => {
  const step = jest.fn().mockRejectedValueOnce(new Error()).mockRejectedValueOnce(new Error()).mockResolvedValue(false);
  const loop = start(step);
  await jest.advanceTimersByTimeAsync(300);
  loop.wake();
  await jest.advanceTimersByTimeAsync(400);
  expect(step).toHaveBeenCalledTimes(2);
  await jest.advanceTimersByTimeAsync(1_000);
  expect(step).toHaveBeenCalledTimes(3);
  loop.wake();
  await jest.advanceTimersByTimeAsync(0);
  expect(step).toHaveBeenCalledTimes(4);
  await loop.stop();
});

test('stops only after the step in hand', async () => {
  const step = jest.fn(() => new Promise<boolean>((resolve) => setTimeout(resolve, 100, true)));
  const stopped = jest.fn();
  void start(step).stop().then(stopped);
  await jest.advanceTimersByTimeAsync(99);
  expect(stopped).not.toHaveBeenCalled();
  await jest.advanceTimersByTimeAsync(10);
  expect([stopped.mock.calls.length, step.mock.calls.length]).toEqual([1, 1]);
});
