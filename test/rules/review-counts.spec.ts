import { countsBehind, runSteps } from '#outlook';
import { bill, createEngine } from '#plans';
import { SCENARIOS } from '../scenarios/scenario.js';
import { add, change, disconnect, enroll, existing, move, sal, toEvents } from './given.js';

/** Each review with its counts, folded as for an entry that stores none. */
function reviewsOf(events, through) {
  const isGeneral = ({ accountId }) => accountId === '*';
  const history = {
    engine: createEngine(events.filter(isGeneral)),
    events: events.filter((event) => !isGeneral(event)),
  };
  return [...bill(events, through)]
    .filter(({ kind }) => kind === 'annual-review' || kind === 'monthly-review')
    .map((entry) => ({ entry, ...runSteps(countsBehind(history, { ...entry, details: {} })) }));
}
const movesOf = ({ moves }) => moves.map(({ on, change, cause, eventIds }) => [on, change, cause, ...eventIds]);

test("a year's moves leave out what was rejected, what is off the plan, and the day of the review", () => {
  const events = toEvents([
    enroll('2015-01-15', 'ds1-tvp', 3, { commitment: 10 }),
    existing('2015-01-15', 'a', 'ds1', sal(10), { id: 'add-a' }),
    existing('2015-02-01', 'b', 'ds1', sal(3), { planId: null }),
    move('2015-03-14', 'b', 'p', { id: 'join-b' }),
    add('2015-03-14', 'b', 'ds1', sal(9)),
    change('2015-04-15', 'a', sal(7), { id: 'cut-a' }),
    add('2015-04-15', 'c', 'ds1', sal(3), { id: 'add-c' }),
    disconnect('2015-12-20', 'c', { id: 'drop-c' }),
    disconnect('2016-01-15', 'b', { id: 'drop-b' }),
  ]);
  const [first, second] = reviewsOf(events, '2017-01-15');
  expect(first.counts.map(({ count }) => count)).toEqual([10, ...Array(10).fill(13), 10]);
  expect(movesOf(first)).toEqual([
    ['2015-01-15', 10, 'circuit.added', 'add-a'],
    ['2015-03-14', 3, 'circuit.moved', 'join-b'],
    ['2015-04-15', 3, 'circuit.added', 'add-c'],
    ['2015-04-15', -3, 'circuit.changed', 'cut-a'],
    ['2015-12-20', -3, 'circuit.disconnected', 'drop-c'],
  ]);
  expect([second.opening, movesOf(second)]).toEqual([
    { on: '2016-01-14', count: 10 },
    [['2016-01-15', -3, 'circuit.disconnected', 'drop-b']],
  ]);
});

test('the months of a plan begun on 29 February end on the 28th', () => {
  const [{ opening, counts }] = reviewsOf(
    toEvents([enroll('2016-02-29', 'ds1-tvp', 3, { commitment: 2 })]),
    '2017-03-01',
  );
  expect([opening.on, counts[0].on, counts[11].on]).toEqual(['2016-02-28', '2016-03-28', '2017-02-27']);
});

test("a Portability Commitment's month shows a disconnect that waited for notice, and an OPP that expired", () => {
  const terminations = (quantity) => ({ element: 'channel-termination', zone: 1, quantity });
  const events = toEvents([
    enroll('2015-03-10', 'opp', 3, { planId: 'o' }),
    existing('2015-03-10', 'a', 'ds1', terminations(45), { planId: 'o' }),
    existing('2015-03-10', 'b', 'ds1', terminations(5), { planId: 'o' }),
    enroll('2018-01-01', 'ds1-portability', 3),
    disconnect('2018-01-20', 'b', { noticeOn: '2018-01-20', id: 'drop-b' }),
  ]);
  expect(reviewsOf(events, '2018-04-01').map((review) => [review.counts, movesOf(review)])).toEqual([
    [[{ on: '2018-01-31', count: 50 }], []],
    [[{ on: '2018-02-28', count: 45 }], [['2018-02-20', -5, 'circuit.disconnected', 'drop-b']]],
    [[{ on: '2018-03-31', count: 0 }], [['2018-03-10', -45, 'a term of plan o ended']]],
  ]);
});

test('in every scenario, the counts come to what the review counted', () => {
  const plans = new Set();
  for (const { name, eventsFor, through } of SCENARIOS) {
    const events = eventsFor();
    for (const { entry, counts } of reviewsOf(events, through)) {
      const { plan } = events.find(({ type, planId }) => type === 'plan.enrolled' && planId === entry.planId);
      const counted =
        plan === 'ds3-tvp' ? counts.reduce((sum, { count }) => sum + count, 0) / 12 : counts.at(-1)!.count;
      expect([name, entry.date, counted]).toEqual([name, entry.date, entry.details.counted]);
      plans.add(plan);
    }
  }
  expect([...plans].sort()).toEqual(['ds1-ettvp', 'ds1-portability', 'ds1-tpp', 'ds1-tvp', 'ds3-tvp']);
});
