import { gzipSync } from 'node:zlib';
import { readEvent, readEvents } from './read-events.js';

const event = (id) => ({ id: `e"}${id}`, type: 'event.voided', accountId: 'a', eventId: 'x' });
const events = [event(1), event(2), event(3)];
const compact = (value) => JSON.stringify(value);
const pretty = (value) => JSON.stringify(value, null, 2);

function read(text) {
  const warnings: string[] = [];
  const found = readEvents([{ name: 'f', bytes: Buffer.from(text) }], { warn: (line) => warnings.push(line) });
  return { events: found.map(({ event }) => event), places: found.map(({ where }) => where), warnings };
}

test.each([
  ['indented objects', events.map(pretty).join('\n')],
  ['objects on one line', events.map(compact).join('')],
  ['lines with commas', events.map((each) => `${compact(each)},\r\n`).join('')],
  ['a line and then indented objects', [compact(events[0]), ...events.slice(1).map(pretty)].join('\n')],
  ['a text sequence', events.map((each) => `\u001e${compact(each)}\n`).join('')],
  ['several lists', `${compact(events.slice(0, 2))}\n${pretty(events.slice(2))}`],
  ['gzip in two members', Buffer.concat([gzipSync(`${compact(events[0])}\n`), gzipSync(compact(events.slice(1)))])],
])('reads %s', (_name, text) => expect(read(text)).toMatchObject({ events, warnings: [] }));

test.each([
  ['under any name', compact({ orders: events }), '"orders"'],
  [
    'two deep',
    pretty({ ok: true, data: { next: null, items: events } }),
    '"data.items" of a wrapper, and its "ok" and "data.next" ignored',
  ],
  ['with a type of its own', pretty({ type: 'export', id: '1', rows: [], events }), '"events"'],
  ['for each page', events.map((each) => compact({ events: [each] })).join('\n'), 'lines 1, 2 and 3'],
  ['for each event', compact(events.map((event) => ({ event }))), '"event"'],
])('reads a wrapper %s, and says so', (_name, text, words) => {
  expect(read(text)).toMatchObject({ events, warnings: [expect.stringContaining(words)] });
});

test('a wrapper may be empty, or larger than one event may be', () => {
  expect(read('{"events": []}').events).toEqual([]);
  const many = Array.from({ length: 5_000 }, (_, id) => ({ ...event(id), meta: { note: 'x'.repeat(2_000) } }));
  expect(read(compact({ count: 5_000, events: many })).events).toHaveLength(5_000);
});

test.each([
  ['two lists of events', compact({ added: events, removed: events }), 'both "added" and "removed"'],
  ['an event with no type', compact({ id: '1', accountId: 'a', elements: [{ element: 'sal' }] }), 'type: is required'],
  [
    'an event with no type that holds another',
    compact({ id: '1', accountId: 'a', meta: event(1) }),
    'type: is required',
  ],
  ['a bad event in a wrapper', compact({ events: [event(1), { ...event(2), id: '' }] }), 'item 2: id'],
  ['a stream that is cut short', events.map(pretty).join('\n').slice(0, -3), /^f, line \d+: is not valid JSON[^\n]*$/],
  ['words after a stream', `${events.map(pretty).join('\n')}\nDone`, 'f, line 19: is not valid JSON'],
  ['gzip that is cut short', gzipSync(compact(events)).subarray(0, -9), 'damaged or cut short'],
])('%s is refused', (_name, text, cause) => expect(() => read(text)).toThrow(cause));

test('gzip that unpacks past the limit is refused', () => {
  const bytes = Buffer.concat(Array(4_000).fill(gzipSync(Buffer.alloc(1 << 20))));
  expect(() => read(bytes)).toThrow(expect.objectContaining({ reason: 'too-large' }));
});

test('a single message reports what was assumed', () => {
  const warnings: string[] = [];
  const sent = {
    id: 'd',
    type: 'circuit.disconnected',
    accountId: 'a',
    circuitId: 'c',
    effectiveOn: '2023-01-16T03:00Z',
  };
  const result = readEvent(
    { bytes: Buffer.from(compact(sent)) },
    { timeZone: 'America/Chicago', warn: (line) => warnings.push(line) },
  );
  expect(result).toEqual({ event: { ...sent, effectiveOn: '2023-01-15' } });
  expect(warnings).toEqual([expect.stringContaining('America/Chicago')]);
});

test('a list of states keeps names of several words together', () => {
  const enrolled = (states) =>
    `id,type,accountId,effectiveOn,planId,plan,termYears,states\ne,plan.enrolled,a,2023-01-01,p,ds1-tvp,3,"${states}"`;
  expect(read(enrolled('New York, West Virginia; Virginia or District of Columbia')).events).toMatchObject([
    { states: ['NY', 'WV', 'VA', 'OR', 'DC'] },
  ]);
  expect(() => read(enrolled('Oregon, Washington, DC'))).toThrow('ambiguous');
});
