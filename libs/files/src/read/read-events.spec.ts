import { readEvents } from './read-events.js';

const event = (id: string, eventId = 'x') => ({ id, type: 'event.voided', accountId: 'a', eventId });
const line = (id: string, eventId?: string) => JSON.stringify(event(id, eventId));
const read = (...texts: (string | Buffer)[]) =>
  readEvents(texts.map((text, index) => ({ name: `f${index + 1}`, bytes: Buffer.from(text) })));

test.each([
  ['NDJSON', `\uFEFF${line('1')}\r\n\r\n${line('2')}`, ['f1, line 1', 'f1, line 3']],
  ['an array', JSON.stringify([event('1'), event('2')], null, 2), ['f1, item 1', 'f1, item 2']],
  ['an indented object', JSON.stringify(event('1'), null, 2), ['f1']],
  ['nothing', '\n', []],
])('reads %s', (_name, text, places) => {
  expect(read(text)).toEqual(places.map((where, index) => ({ where, event: event(String(index + 1)) })));
});

test('lists the problems of all sources together', () => {
  const latin1 = Buffer.from(`{"id":\n${line('é')}\n${line('1')}\n7`, 'latin1');
  expect(() => read(latin1, line('1', 'other'), '{\n "id": "1",\n oops\n}')).toThrow(
    expect.objectContaining({
      reason: 'malformed',
      problems: [
        { where: 'f1, line 1', message: expect.stringContaining('is not valid JSON') },
        { where: 'f1, line 4', message: 'an event must be a JSON object, not 7' },
        { where: 'f3, line 3', message: expect.stringContaining('is not valid JSON') },
        {
          where: 'f2, line 1',
          eventId: '1',
          field: 'id',
          message: '"1" is already used with other content at f1, line 3',
        },
      ],
    }),
  );
});

test('stops at the limits on events and problems', () => {
  const bytes = Buffer.from(`${line('1')}\n${line('2')}`);
  expect(readEvents([{ name: 'f', bytes }], { maxEvents: 2 })).toHaveLength(2);
  expect(() => readEvents([{ name: 'f', bytes }], { maxEvents: 1 })).toThrow(
    expect.objectContaining({ reason: 'too-large' }),
  );
  expect(() => read('1\n'.repeat(5_000))).toThrow(
    expect.objectContaining({
      problems: expect.arrayContaining([{ where: 'f1, line 1000', message: expect.stringContaining('too many') }]),
    }),
  );
});
