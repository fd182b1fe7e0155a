import { AutomaticClose } from './automatic-close.js';

test('closes once for each new date', async () => {
  jest.useFakeTimers();
  let today = '2024-03-02';
  const execute = jest.fn().mockResolvedValue({ failed: [] });
  const logger = { info: jest.fn(), error: jest.fn() };
  const closer = new AutomaticClose(
    { logger, autoCloseDays: 2 } as any,
    { execute } as any,
    { today: () => today } as any,
  );
  closer.onApplicationBootstrap();
  await jest.advanceTimersByTimeAsync(600_000);
  today = '2024-03-03';
  await jest.advanceTimersByTimeAsync(600_000);
  await closer.onModuleDestroy();
  expect(JSON.stringify(execute.mock.calls).match(/\d{4}-\d\d-\d\d/g)).toEqual(['2024-02-29', '2024-03-01']);
  jest.useRealTimers();
});
