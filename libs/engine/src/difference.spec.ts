import fc from 'fast-check';
import { circuitsThatMayDiffer, difference } from './difference.js';

const line = {
  element: 'sal',
  quantity: 1,
  rate: '90.00',
  sources: ['event:r'],
  from: '2015-01-01',
  to: '2015-02-01',
  days: 30,
};
const entry = (content = {}, fields = {}) => ({
  date: '2015-01-31',
  planId: null,
  circuitId: 'c',
  eventId: 'e',
  content: { kind: 'monthly-charge' as const, amount: '90.00', details: { lines: [line] }, ...content },
  ...fields,
});
const withLines = (...changes: object[]) =>
  entry({ details: { lines: changes.map((change) => ({ ...line, ...change })) } });
const FIRST_HALF = { to: '2015-01-16', days: 15 };
const SECOND_HALF = { from: '2015-01-16', days: 15 };

test.each([
  entry({ details: { lines: [line], steps: ['new'] }, working: 'new', clause: '1', readings: ['arrears'] }),
  entry({}, { eventId: 'other' }),
  withLines({ sources: ['event:other'] }),
  withLines(FIRST_HALF, { ...SECOND_HALF, sources: ['event:other'] }),
])('description changes nothing (%#)', (due) => {
  expect(difference([entry()], [due])).toEqual([]);
});

test.each([
  ['shortfall-penalty', { units: 7, lines: [line] }, { units: 8, lines: [] }, 0],
  ['termination-liability', { waived: 'upgrade' }, { waived: 'upgrade', wouldHaveBeen: '9.00' }, 0],
  ['termination-liability', { waived: 'upgrade' }, { waived: 'rate-increase' }, 1],
  ['termination-liability', { option: 1 }, { option: 2 }, 1],
  ['annual-review', { counted: 9, ceiling: 20 }, { counted: 9, ceiling: 21 }, 0],
  ['annual-review', { counted: 9 }, { counted: 10 }, 1],
  ['rejection', { eventId: 'e', code: 'x', message: 'old' }, { code: 'x', eventId: 'e', message: 'new' }, 0],
  ['rejection', { eventId: 'e', code: 'x' }, { eventId: 'f', code: 'x' }, 1],
  ['unrated', { missing: [{ plan: 'opp', zone: 1 }] }, { missing: [{ zone: 1, plan: 'opp' }] }, 0],
  ['unrated', { missing: [], from: '2015-01-15' }, { missing: [], from: '2015-01-05' }, 1],
])('a %s with %j, due as %j, has %i changes', (kind, posted, due, changes) => {
  expect(difference([entry({ kind, details: posted })], [entry({ kind, details: due })])).toHaveLength(changes);
});

test.each([
  entry({ amount: '90.01' }),
  withLines({ days: 29 }),
  withLines({ state: 'WA' }),
  withLines({ quantity: 2, rate: '45.00' }),
  withLines({ ...FIRST_HALF, rate: '80.00' }, { ...SECOND_HALF, rate: '100.00' }),
])('other figures for the same subject replace the entry (%#)', (added) => {
  expect(difference([entry()], [added])).toEqual([{ reversed: entry(), added }]);
});

test.each([
  entry({ kind: 'daily-charge' }),
  entry({}, { date: '2015-01-30' }),
  entry({}, { planId: 'p' }),
  entry({}, { circuitId: 'other' }),
])('an entry for another subject replaces nothing (%#)', (added) => {
  expect(difference([entry()], [added])).toEqual([{ reversed: entry() }, { added }]);
});

test('equal entries are matched one for one, oldest first', () => {
  const [first, second] = [entry({}, { sequence: 1 }), entry({}, { sequence: 2 })];
  expect(difference([first, second], [entry()])).toEqual([{ reversed: second }]);
  expect(difference([first], [entry(), entry()])).toEqual([{ added: entry() }]);
});

const ofCircuits = (...ids: string[]) => ids.map((circuitId) => entry({}, { circuitId }));

test('two lists fall into step again after each circuit that differs', () => {
  const changed = entry({ amount: '1.00' }, { circuitId: 'e' });
  const [before, after] = [ofCircuits('a', 'b', 'c', 'd', 'e'), [...ofCircuits('a', 'c', 'x', 'y', 'd'), changed]];
  expect(circuitsThatMayDiffer(before, after)).toEqual(new Set(['b', 'x', 'y', 'e']));
  expect(circuitsThatMayDiffer(before, ofCircuits('a', 'b', 'c', 'd', 'e'))).toEqual(new Set());
});

test('the difference among the circuits that may differ is the whole difference', () => {
  const anyEntry = fc
    .tuple(fc.constantFrom(null, ...'abcdef'), fc.constantFrom(null, 'p'), fc.constantFrom('1.00', '2.00'))
    .map(([circuitId, planId, amount]) => entry({ amount }, { circuitId, planId }));
  const rows = fc.array(fc.tuple(anyEntry, fc.constantFrom('both', 'both', 'both', 'before', 'after')), {
    size: 'medium',
  });
  const property = fc.property(rows, (all) => {
    const [before, after] = ['after', 'before'].map((other) =>
      all.flatMap(([one, side], sequence) => (side === other ? [] : [{ ...one, sequence }])),
    );
    const circuits = circuitsThatMayDiffer(before, after);
    const among = (entries: typeof before) => entries.filter(({ circuitId }) => circuits.has(circuitId));
    expect(difference(among(before), among(after))).toEqual(difference(before, after));
  });
  fc.assert(property, { numRuns: 500 });
});
