import { add, billed, cancel, disconnect, enroll, existing, move } from './given.js';
import { ds1, ds3, opp, START, termination } from './opp.given.js';

const ON = '2016-07-01';
const newOpp = (termYears) => enroll(ON, 'opp', termYears, { planId: 'q' });
const added = (fields?) => add(ON, 'n', 'ds3', termination(), { planId: 'q', ...fields });
const owed = (ledger, circuitId = 'c') =>
  ledger
    .of('termination-liability', { circuitId })
    .map(({ planId, amount, clause, details }) => [planId, amount, clause, details.waived, details.wouldHaveBeen]);

describe('a DS3 that moves to another OPP with 18 months left: $1,000 x 75% x 18', () => {
  const CHARGED = ['p', '13500.00', '2.11.1.1(B)(1)', undefined, undefined];
  const waived = (clause) => ['p', '0.00', `2.11.1.1${clause}`, 'new-opp', '13500.00'];
  const movedOn = [ds3('o'), move(ON, 'o', 'q')];

  test.each([
    ['longer', 5, [], waived('(F)')],
    ['longer, with a cancellation', 5, [cancel(ON)], waived('(F)')],
    ['as long, with a cancellation and a new circuit', 3, [cancel(ON), added()], waived('(E)(3)')],
    ['as long, with an installed one', 3, [cancel(ON), added({ establishedOn: '1999-01-01' })], waived('(E)(3)')],
    [
      'as long, with notice ending that day',
      3,
      [cancel('2016-06-10', { noticeOn: '2016-06-01' }), added()],
      waived('(E)(3)'),
    ],
    ['as long, with no cancellation', 3, [added()], CHARGED],
    ['as long, cancelled a day later', 3, [cancel('2016-07-02'), added()], CHARGED],
    ['as long, with a cancellation that waits', 3, [cancel(ON, { noticeOn: '2016-06-02' }), added()], CHARGED],
    ['as long, with no new circuit', 3, [cancel(ON)], CHARGED],
    ['as long, with another circuit only moved', 3, [cancel(ON), movedOn], CHARGED],
    [
      'as long, with one added off the plan and moved on',
      3,
      [cancel(ON), added({ planId: undefined, establishedOn: '1999-01-01' }), move(ON, 'n', 'q')],
      CHARGED,
    ],
    ['as long, with a new circuit that the plan denies', 3, [cancel(ON), added({ service: 'ds2' })], CHARGED],
    ['shorter', 1, [cancel(ON), added()], CHARGED],
  ])('%s', (_case, termYears, others, expected) => {
    expect(owed(billed('2016-07-31', opp(3), ds3(), newOpp(termYears), move(ON, 'c', 'q'), others))).toEqual([
      expected,
    ]);
  });
});

test('a waived DS3 takes its turn, so the next is priced as the second cheapest: $1,125 x 75% x 6', () => {
  const moved = [newOpp(5), move(ON, 'c', 'q')];
  const ledger = billed('2017-07-01', opp(3), ds3('c', 3), ds3('d', 1), moved, disconnect('2017-07-01', 'd'));
  expect(ledger.amounts('termination-liability', { circuitId: 'd' })).toEqual([['2017-07-01', '5062.50']]);
});

test.each([
  [5, 'new-opp'],
  [3, 'portability'],
  [1, 'portability'],
])('under a Portability Commitment, a move to %i years is waived as %s: ($142.50 - $127.50) x 18', (years, reason) => {
  const forty = existing(START, 'many', 'ds1', termination(40));
  const portability = enroll('2015-02-01', 'ds1-portability', 3, { planId: 'r' });
  const ledger = billed(ON, opp(3), ds1(), forty, portability, newOpp(years), move(ON, 'c', 'q'));
  expect(ledger.details('termination-liability', 'waived', 'wouldHaveBeen')).toEqual([[ON, reason, '270.00']]);
});
