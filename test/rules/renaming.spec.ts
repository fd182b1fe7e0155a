import { countsBehind, remedyFor, runSteps } from '#outlook';
import { createEngine } from '#plans';
import { findings } from '../../libs/library/src/index.js';
import { add, adjust, billed, cancel, change, disconnect, enroll, existing, move, rename, sal } from './given.js';
import { toEvents, upgrade } from './given.js';

/** Month-to-month, a DS1 channel termination is $150.00 in Zone 1 and $157.00 in Zone 2. */
const termination = (zone = 1) => ({ element: 'channel-termination', zone });
const ds1 = (on, circuitId, zone = 1, fields?) =>
  existing(on, circuitId, 'ds1', termination(zone), { planId: null, ...fields });
const march = (...events) =>
  billed('2015-03-31', ...events)
    .of('monthly-charge', { period: '2015-03' })
    .map(({ circuitId, amount }) => `${circuitId} ${amount}`)
    .sort();

describe("the month's entry", () => {
  const A = ds1('2015-01-01', 'a');

  test('takes along the days before a change of price', () => {
    const events = [change('2015-03-11', 'a', termination(2)), rename('2015-03-16', 'a', 'b')];
    // $150.00 x 10/30 + $157.00 x 20/30
    expect(march(A, events, rename('2015-03-31', 'b', 'c'))).toEqual(['c 154.67']);
  });

  test('leaves the days of an earlier holder under the old id', () => {
    const events = [disconnect('2015-03-11', 'a'), ds1('2015-03-16', 'a', 2), rename('2015-03-20', 'a', 'b')];
    expect(march(A, events)).toEqual(['a 50.00', 'b 78.50']);
  });

  test('stays whole beside that of the circuit which frees the new id on the same day', () => {
    const events = [ds1('2015-01-01', 'b', 2), disconnect('2015-03-16', 'b'), rename('2015-03-16', 'a', 'b')];
    expect(march(A, events)).toEqual(['b 150.00', 'b 78.50']);
  });

  test('follows two circuits that swap ids through a third', () => {
    const swap = [rename('2015-03-16', 'a', 't'), rename('2015-03-16', 'b', 'a'), rename('2015-03-16', 't', 'b')];
    expect(march(A, ds1('2015-01-01', 'b', 2), swap)).toEqual(['a 157.00', 'b 150.00']);
  });
});

const OPP = [enroll('2015-01-01', 'opp', 3), existing('2015-01-01', 'a', 'ds1', termination())];
/** The ledger's money, whatever the circuits are called. */
const moneyOf = (...events) =>
  billed('2016-02-29', ...events)
    .entries.filter(({ kind }) => kind !== 'plan-changed')
    .map(({ date, kind, planId, amount }) => `${date} ${kind} ${planId} ${amount}`)
    .sort();

describe('a renaming changes no amount', () => {
  test.each(['2015-06-25', '2015-07-05', '2015-07-20'])('on %s, while a disconnect waits until 20 July', (on) => {
    const waiting = disconnect('2015-06-20', 'a', { noticeOn: '2015-06-20' });
    expect(moneyOf(OPP, waiting, rename(on, 'a', 'b'))).toEqual(moneyOf(OPP, waiting));
    const [liability] = billed('2015-12-31', OPP, waiting, rename(on, 'a', 'b')).of('termination-liability');
    expect(liability).toMatchObject({ date: '2015-07-20', circuitId: 'b' });
  });

  test('of a switched circuit that shares its facility', () => {
    const facility = { element: 'entrance-facility', zone: 1 };
    const shared = [
      OPP[0],
      ds1('2015-01-01', 'a'),
      existing('2015-01-01', 's', 'switched-ds1', facility, { sharedWith: 'a' }),
    ];
    const renamings = [rename('2015-03-16', 'a', 'b'), rename('2015-05-01', 'b', 'c')];
    expect(moneyOf(shared, renamings)).toEqual(moneyOf(shared));
    expect(billed('2015-06-30', shared, renamings).of('monthly-charge', { planId: 'p' })).toEqual([]);
  });

  test('of a circuit that is upgraded on the day of a cancellation', () => {
    const on = '2015-07-01';
    const tvp = [
      enroll('2015-01-01', 'ds1-tvp', 3, { commitment: 2 }),
      existing('2015-01-01', 'a', 'ds1', sal(5)),
      existing('2015-01-01', 'b', 'ds1', sal(2)),
      cancel(on),
    ];
    const renamings = [rename(on, 'b', 'c'), rename(on, 'a', 'b')];
    expect(moneyOf(tvp, renamings, upgrade(on, 'b', { to: 'ds3' }))).toEqual(
      moneyOf(tvp, upgrade(on, 'a', { to: 'ds3' })),
    );
  });
});

test.each([
  [disconnect('2015-03-16', 'a', { id: 'bad' }), 'Circuit a was renamed to b on 2015-03-16 by r; supersede bad with'],
  [move('2015-02-01', 'b', null, { id: 'bad' }), 'Circuit b is renamed from a only on 2015-03-16 by r;'],
  [ds1('2015-04-01', 'b', 1, { id: 'bad' }), 'Circuit b was already renamed from a on 2015-03-16 by r;'],
  [
    rename('2015-03-01', 'a', 'z', { id: 'bad' }),
    'Circuit z was already added on 2015-01-01 by z; supersede bad with another newCircuitId',
  ],
])('the remedy for a $type follows the renaming', (bad, expected) => {
  const inputs = [
    ds1('2015-01-01', 'a'),
    ds1('2015-01-01', 'z', 1, { id: 'z' }),
    rename('2015-03-16', 'a', 'b', { id: 'r' }),
    bad,
  ];
  const [{ details }] = billed('2015-04-30', inputs).of('rejection');
  const events = toEvents(inputs);
  expect(remedyFor({ code: details.code as any, event: events.at(-1) }, events)).toContain(expected);
});

test("a review's moves leave out renamings and adjustments", () => {
  const inputs = [
    enroll('2015-01-01', 'ds1-tvp', 3, { commitment: 2 }),
    existing('2015-01-01', 'a', 'ds1', sal(2)),
    existing('2015-01-01', 'b', 'ds1', sal(3)),
    rename('2015-03-16', 'a', 'x'),
    rename('2015-05-01', 'b', 'y'),
    adjust('2015-05-01', '-5.00', { circuitId: 'y' }),
    disconnect('2015-05-01', 'y', { id: 'drop' }),
  ];
  const [review] = billed('2016-01-01', inputs).of('annual-review');
  const { moves } = runSteps(countsBehind({ engine: createEngine(), events: toEvents(inputs) } as any, review));
  expect(moves.slice(1)).toEqual([{ on: '2015-05-01', cause: 'circuit.disconnected', change: -3, eventIds: ['drop'] }]);
});

const R = { id: 'r' };
test.each([
  ['a renaming that mends a spelling', [rename('2015-03-01', 'a', 'A')], []],
  [
    'a new id that looks like another',
    [ds1('2015-01-01', 'b', 1, { id: 'b' }), rename('2015-03-01', 'a', 'B', R)],
    ['look-alike-id r b'],
  ],
  [
    'two renamings of one circuit on a day',
    [rename('2015-03-01', 'a', 'b', R), rename('2015-03-01', 'a', 'c', { id: 's' })],
    ['same-day-changes r s'],
  ],
  [
    'a change on the day that an id passes to another circuit',
    [
      ds1('2015-01-01', 'b'),
      disconnect('2015-03-01', 'a', { id: 'd' }),
      rename('2015-03-01', 'b', 'a', R),
      change('2015-03-01', 'a', termination(2), { id: 'c' }),
    ],
    ['same-day-changes c d r'],
  ],
  [
    'a one-day circuit on an id that a renaming freed',
    [
      rename('2015-02-01', 'a', 'b'),
      add('2015-03-01', 'a', 'ds1', termination(), { planId: null }),
      change('2015-03-01', 'a', termination(2)),
      disconnect('2015-03-01', 'a'),
    ],
    [],
  ],
])('findings for %s', (_name, inputs, expected) => {
  const found = findings(toEvents([ds1('2015-01-01', 'a'), inputs]), '2015-06-30');
  expect(found.map(({ code, eventIds }) => [code, ...eventIds].join(' '))).toEqual(expected);
});
