import { entryId, parseEntryId, standingEntries } from './entries.js';

test('an entry id can be read back when its account has a colon', () => {
  expect(entryId('west:7', 12)).toBe('west:7:12');
  expect(parseEntryId('west:7:12')).toEqual({ accountId: 'west:7', sequence: 12 });
});

test.each(['acme', ':1', 'acme:0', 'acme:01', 'acme:1.5'])('%s is not an entry id', (id) => {
  expect(parseEntryId(id)).toBeUndefined();
});

test('neither a reversed entry nor its reversal stands', () => {
  const ledger = [null, null, 'a:1', null].map((reverses, at) => ({ id: `a:${at + 1}`, reverses }));
  expect(standingEntries(ledger).map(({ id }) => id)).toEqual(['a:2', 'a:4']);
});
