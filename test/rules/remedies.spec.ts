import { REJECTION_CODES } from '#contract';
import { remedyFor } from '#outlook';
import { bill } from '#plans';
import { add, cancel, disconnect, enroll, existing, move, sal, toEvents, upgrade, voidEvent } from './given.js';

const PLAN = enroll('2024-01-01', 'ds1-tvp', 3, { commitment: 2, id: 'enroll' });
const CIRCUIT = existing('2024-02-01', 'c', 'ds1', sal(2), { id: 'add' });
const BAD = { id: 'bad' };

/** Bills the events, and gives the remedy for the rejection of `bad`. */
function remedy(...inputs) {
  const events = toEvents(inputs);
  const { details } = [...bill(events, '2026-12-31')].find(
    ({ kind, eventId }) => kind === 'rejection' && eventId === 'bad',
  )!;
  const rejected = { code: details.code as any, event: events.find(({ id }) => id === 'bad') };
  expect(remedyFor(rejected, events.toReversed())).toBe(remedyFor(rejected, events));
  return remedyFor(rejected, events);
}

test('a second disconnect names the first, and not one that was voided or rejected', () => {
  const drops = [
    disconnect('2024-06-01', 'c', { id: 'mistake' }),
    voidEvent('mistake'),
    disconnect('2024-07-15', 'c', { id: 'order-3008', unrecoveredCost: '987.65' }),
    disconnect('2024-07-20', 'c'),
    disconnect('2024-08-01', 'c', BAD),
  ];
  expect(remedy(PLAN, CIRCUIT, drops)).toBe(
    'Circuit c was already disconnected on 2024-07-15 by order-3008; supersede that event if it is wrong, and otherwise void bad.',
  );
});

const OPP = [
  enroll('2024-01-01', 'opp', 3),
  existing('2024-01-01', 'c', 'ds1', { element: 'channel-termination', zone: 1 }),
];
const waiting = (id) => disconnect('2024-07-01', 'c', { noticeOn: '2024-07-01', id });

test.each([
  [
    'was already upgraded on 2024-03-01 by up;',
    [PLAN, CIRCUIT, disconnect('2024-03-01', 'c', BAD), upgrade('2024-03-01', 'c', { to: 'ds3', id: 'up' })],
  ],
  [
    'was already disconnected on 2024-07-10 by prompt;',
    [OPP, waiting('bad'), disconnect('2024-07-10', 'c', { id: 'prompt' })],
  ],
  ['until the notice for slow runs out;', [OPP, waiting('slow'), add('2024-07-10', 'c', 'ds1', sal(), BAD)]],
  ['is added only on 2024-02-01 by add;', [PLAN, CIRCUIT, disconnect('2024-01-15', 'c', BAD)]],
  ['No event adds circuit x;', [PLAN, CIRCUIT, disconnect('2024-03-01', 'x', BAD)]],
  ['was already added on 2024-02-01 by add;', [PLAN, CIRCUIT, add('2024-03-01', 'c', 'ds1', sal(), BAD)]],
  ['was put on plan p on 2024-02-01 by add;', [PLAN, CIRCUIT, move('2024-03-01', 'c', 'p', BAD)]],
  ['No event enrolls plan p;', [cancel('2024-03-01', BAD)]],
  ['is enrolled only on 2024-01-01 by enroll;', [PLAN, cancel('2023-03-01', BAD)]],
  ['on 2024-01-01 by enroll was itself rejected;', [{ ...PLAN, commitment: 1 }, cancel('2024-03-01', BAD)]],
  ['was already enrolled on 2024-01-01 by enroll;', [PLAN, { ...PLAN, effectiveOn: '2024-05-01', ...BAD }]],
  [
    'was already cancelled on 2024-03-01 by stop;',
    [PLAN, cancel('2024-03-01', { id: 'stop' }), cancel('2024-04-01', BAD)],
  ],
  [
    'ran out before 2026-01-01;',
    [enroll('2024-01-01', 'ds1-tpp', 1, { commitment: 25, states: ['CA'] }), cancel('2026-01-01', BAD)],
  ],
  ['Until then the circuit is in service', [add('2024-03-01', 'c', 'ds1', sal(), BAD)]],
])('says "%s"', (words, events) => expect(remedy(events)).toContain(words));

test('every code has advice of its own, which names the event and no amount', () => {
  const [event] = toEvents([disconnect('2024-03-01', 'c', { ...BAD, unrecoveredCost: '987.65' })]);
  const remedies = Object.keys(REJECTION_CODES).map((code: any) => remedyFor({ code, event }, [event]));
  expect(new Set(remedies).size).toBe(remedies.length);
  expect(remedies.filter((text) => !/\bbad\b/.test(text) || /\$|\d\.\d|undefined/.test(text))).toEqual([]);
});

test("another account's events are ignored", () => {
  const [event, ...foreign] = toEvents([disconnect('2024-01-15', 'c', BAD), { ...CIRCUIT, accountId: 'other' }]);
  expect(remedyFor({ code: 'unknown-circuit', event }, foreign)).toContain('No event adds circuit c;');
});
