import { readdirSync, readFileSync } from 'node:fs';
import { billed } from './given.js';

const folder = new URL('../../examples/', import.meta.url);
const names = readdirSync(folder).flatMap((file) => /^(.+)\.ndjson$/.exec(file)?.[1] ?? []);
const eventsOf = (name) =>
  readFileSync(new URL(`${name}.ndjson`, folder), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

test.each(names)('the %s example bills one account of its own, with nothing rejected or unrated', (name) => {
  const events = eventsOf(name);
  const ledger = billed('2026-12-31', events);
  // The demo loads every file into one log, where a general publication would reprice the others.
  expect([...new Set(events.map(({ accountId }) => accountId))]).toEqual([`demo-${name}`]);
  expect([...ledger.of('rejection'), ...ledger.of('unrated')]).toEqual([]);
  expect(ledger.month('2026-12')).not.toBe('0.00');
});

test('the TPP example falls short once: (59 - 56) x $170 x (4 + 4.8)', () => {
  expect(billed('2026-12-31', eventsOf('ds1-tpp')).amounts('shortfall-penalty')).toEqual([['2024-02-01', '4488.00']]);
});
