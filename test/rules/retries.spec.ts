import { readFileSync } from 'node:fs';
import { readEvents } from '#files';
import { bill } from '../../libs/library/src/index.js';
import { CHANGED_RETRIES, RETRIES } from './retries.given.js';

const read = (events: object[]) => readEvents([{ name: 'events', bytes: Buffer.from(JSON.stringify(events)) }]);
const billed = (events: any[]) => [...bill(events, '2024-03-31')];

test.each(RETRIES)('a retry that spells out %s is a duplicate, in either order', (_what, bare, spelt) => {
  expect(read([bare, spelt])).toHaveLength(2);
  expect(billed([bare, spelt])).toEqual(billed([bare]));
  expect(billed([spelt, bare])).toEqual(billed([bare]));
});

test.each(CHANGED_RETRIES)('a retry that gives %s is a conflict', (_what, bare, changed) => {
  expect(() => read([bare, changed])).toThrow('other content');
  expect(() => billed([changed, bare])).toThrow('different content');
});

test('retry-with-default.ndjson bills its circuit once', () => {
  const bytes = readFileSync(new URL('../mistakes/retry-with-default.ndjson', import.meta.url));
  const entries = billed(readEvents([{ name: 'retry', bytes }]).map(({ event }) => event));
  expect(entries.filter(({ kind }) => kind === 'monthly-charge').map(({ date }) => date.slice(0, 7))).toEqual([
    '2024-01',
    '2024-02',
    '2024-03',
  ]);
});
