import { createHash } from 'node:crypto';
import { isPlainDate } from '#calendar';
import { rateRowSchema } from '#contract';
import { FILED_RATES_VERSION, FILED_ROWS, filedLevels, significantKeys } from './filed-rates.js';
import { rateKeyText } from './rate-key.js';

// Snapshots are trusted by version. When a table changes, raise the version and add a line; never edit one.
const SHA256_BY_VERSION = {
  1: 'd6850cadf95105fc517f8d87ae5566ae02a7eff9a44a60661a5100a11cc5e66f',
};

test('the filed tables are those of their version', () => {
  expect(createHash('sha256').update(JSON.stringify(FILED_ROWS)).digest('hex')).toBe(
    SHA256_BY_VERSION[FILED_RATES_VERSION],
  );
});

test('every row is well formed and cites its clause', () => {
  const isSound = ({ effectiveOn, ...row }) =>
    isPlainDate(effectiveOn) && rateRowSchema.safeParse(row).success && /^\d+\.\d/.test(row.clause);
  expect(FILED_ROWS.filter((row) => !isSound(row))).toEqual([]);
});

test('no two rows have the same keys', () => {
  expect(new Set(FILED_ROWS.map(rateKeyText)).size).toBe(FILED_ROWS.length);
});

test('the volume levels are those of 5.6.14(D)', () => {
  expect(filedLevels('ds1-tvp')).toEqual([2, 61, 121, 241, 501, 1001, 3001, 6001, 11001]);
  expect(filedLevels('ds1-ettvp')).toEqual([4000, 6001, 10001, 20001, 30001]);
});

test.each([
  ['ds1', 'sal', { state: 'OR', cdl: 'ic', band: 'A', zone: 1 }, { state: 'OR', cdl: 'ic', band: 'A' }],
  ['ds1', 'sal', { state: 'OR', cdl: 'secondary', band: 'A' }, { state: 'OR', cdl: 'secondary' }],
  ['ds3', 'sal', { state: 'OR', cdl: 'ic', electronics: false }, { cdl: 'ic', electronics: false }],
  ['broadcast-video', 'channel-termination', { zone: 2 }, {}],
  ['ds2', 'channel-termination', { state: 'OR', zone: 2 }, { zone: 2 }],
])('on %s %s, %j counts as %j', (service, element, keys, kept) => {
  expect(significantKeys(service, element, keys)).toEqual(kept);
});
