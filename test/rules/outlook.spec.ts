import { advancedTo, forecast, leavingSchedule, quote, runSteps } from '#outlook';
import { createEngine } from '#plans';
import { billed, cancel, commit, disconnect, enroll, existing, publish, sal, toEvents, voidEvent } from './given.js';

const START = '2015-01-01';
const historyOf = (...events) => ({ engine: createEngine(), events: toEvents(events) });
const plansOn = (on, ...events) => runSteps(forecast(historyOf(events), on)).plans;
const termination = (quantity) => ({ element: 'channel-termination', zone: 1, quantity });
const ds3 = (quantity) => ({ element: 'sal', cdl: 'secondary', electronics: true, quantity });

// 3-year TVP in Oregon: $172.19 a SAL from a commitment of 61.
const tvp = [enroll(START, 'ds1-tvp', 3, { commitment: 100 }), existing(START, 'c', 'ds1', sal(90))];

describe('a quote on files', () => {
  const quoted = (hypothetical, options?) =>
    quote(toEvents(tvp), toEvents([hypothetical].flat().map((event, at) => ({ ...event, id: `h${at}` }))), options);

  test('lists what cancelling would add and remove, to the end of its month', () => {
    const { through, total, entries } = quoted(cancel('2015-07-01'));
    // $172.19 x 100 x (50% x 6 + 10% x 24), less July's 90 x $172.19
    expect([through, total]).toEqual(['2015-07-31', '77485.50']);
    expect(entries.map(({ change, kind, amount }) => [change, kind, amount])).toEqual([
      ['removed', 'monthly-charge', '-15497.10'],
      ['added', 'termination-liability', '92982.60'],
      ['added', 'plan-changed', null],
      ['added', 'unrated', null],
    ]);
  });

  test('totals every change, however few it lists', () => {
    const { kinds, entries } = quoted(
      publish('2015-01-01', { plan: 'ds1-tvp', monthly: '172.20' }, { accountId: '*' }),
      { through: '2015-03-31', entriesPerKind: 2 },
    );
    expect(kinds).toEqual([{ kind: 'monthly-charge', added: 3, removed: 3, amount: '2.70' }]);
    expect(entries).toHaveLength(2);
  });

  test('can void all that there is', () => {
    expect(quoted([voidEvent('e0000'), voidEvent('e0001')], { through: '2015-02-28' }).total).toBe('-30994.20');
  });
});

describe('a forecast', () => {
  test("gives the next review's penalty and today's cost of leaving", () => {
    expect(plansOn('2015-07-01', tvp)).toEqual([
      {
        planId: 'p',
        plan: 'ds1-tvp',
        status: 'active',
        nextReview: {
          on: '2016-01-01',
          verdict: 'shortfall',
          commitment: 100,
          minimum: 97,
          counted: 90,
          working: 'shortfall: 90 SALs counted; a commitment of 100 calls for 97 (97%) to 100',
          penalty: { amount: '4821.32', working: '$172.19 x 7 SALs x 4 months' },
          unitsToAvoid: 7,
        },
        costOfLeaving: {
          amount: '92982.60',
          working:
            '($15,497.10 MRC + $172.19 x 10 SALs short) x (50% x 6 months + 10% x 24 months); time left: 30 months, to 2018-01-01',
        },
      },
    ]);
  });

  const opp = (quantity) => [
    enroll('2014-06-01', 'opp', 5, { planId: 'o' }),
    existing('2014-06-01', 'c', 'ds1', termination(quantity), { planId: 'o' }),
  ];
  const portability = [
    opp(30),
    existing('2014-06-01', 'm', 'ds1', termination(20), { planId: null }),
    enroll(START, 'ds1-portability', 3),
  ];
  const onNewOpp = (units) => [
    enroll('2015-07-10', 'opp', 3, { planId: 'n' }),
    existing('2015-07-10', 'x', 'ds1', termination(units), { planId: 'n' }),
  ];

  test.each([
    ['ds1-tvp', tvp, 7, (units) => existing('2015-07-10', 'x', 'ds1', sal(units))],
    [
      'ds1-ettvp',
      [enroll(START, 'ds1-ettvp', 8, { commitment: 4000 }), existing(START, 'c', 'ds1', sal(3900))],
      100,
      (units) => existing('2015-07-10', 'x', 'ds1', sal(units)),
    ],
    // The plan is 7 short in each of 12 monthly counts, and 6 counts are left to make that up: 7 x 12 / 6 = 14.
    [
      'ds3-tvp',
      [enroll(START, 'ds3-tvp', 3, { commitment: 100 }), existing(START, 'c', 'ds3', ds3(90))],
      14,
      (units) => existing('2015-07-10', 'x', 'ds3', ds3(units)),
    ],
    [
      'ds1-tpp',
      [enroll(START, 'ds1-tpp', 3, { commitment: 100, states: ['CA'] })],
      98,
      (quantity) => existing('2015-07-10', 'x', 'ds1', { element: 'circuit-termination', state: 'CA', quantity }),
    ],
    [
      'ds1-tpp at its base',
      [enroll(START, 'ds1-tpp', 3, { commitment: 50, states: ['CA', 'NV'] })],
      49,
      (quantity) => existing('2015-07-10', 'x', 'ds1', { element: 'circuit-termination', state: 'CA', quantity }),
    ],
    ['ds1-portability', portability, 10, onNewOpp],
    ['ds1-portability in the month of a decrease', [portability, commit('2015-07-05', 40)], 10, onNewOpp],
  ])('for %s names the fewest units that avoid a shortfall', (_, events, units, adding) => {
    const { nextReview } = plansOn('2015-07-10', events).find(({ planId }) => planId === 'p');
    const penalties = (added) =>
      billed(nextReview.on, events, adding(added)).of('shortfall-penalty', { date: nextReview.on }).length;
    expect([nextReview.unitsToAvoid, penalties(units - 1), penalties(units)]).toEqual([units, 1, 0]);
  });

  test('counts an overage as units to take off, and prices each kind of plan alone', () => {
    const plans = plansOn('2015-07-10', opp(50), enroll(START, 'ds1-portability', 3), onNewOpp(20));
    expect(
      plans.map(({ planId, nextReview, costOfLeaving }) => [
        planId,
        nextReview?.penalty.amount,
        nextReview?.unitsToAvoid,
        costOfLeaving.amount,
      ]),
    ).toEqual([
      ['o', undefined, undefined, '0.00'],
      // 8 x $574.00; and 50 x $150.00 x 29 months
      ['p', '4592.00', -8, '217500.00'],
      ['n', undefined, undefined, '0.00'],
    ]);
  });

  test('in grace looks to the renewed term, and leaving is free', () => {
    const [{ nextReview, costOfLeaving }] = plansOn(
      '2016-01-10',
      enroll(START, 'ds1-tvp', 1, { commitment: 2 }),
      existing(START, 'c', 'ds1', sal(2)),
    );
    expect([nextReview.on, nextReview.verdict, costOfLeaving.amount]).toEqual(['2017-01-01', 'met', '0.00']);
  });

  test('takes in events that are known but still to come', () => {
    const [{ nextReview }] = plansOn('2015-07-01', tvp, disconnect('2015-12-01', 'c'), commit('2015-08-01', 200));
    expect([nextReview.counted, nextReview.unitsToAvoid]).toEqual([0, 194]);
  });
});

test('the cost of leaving falls month by month to nothing', () => {
  const history = runSteps(
    advancedTo(
      historyOf(enroll(START, 'ds1-tvp', 1, { commitment: 2 }), existing(START, 'c', 'ds1', sal(2))),
      '2015-10-16',
    ),
  );
  // $402.82 x 50% x 2.5, 2 and 1 months
  expect(
    runSteps(leavingSchedule(history, 'p', '2015-10-16', '2016-01-01')).map(({ on, amount }) => [on, amount]),
  ).toEqual([
    ['2015-10-16', '503.53'],
    ['2015-11-01', '402.82'],
    ['2015-12-01', '201.41'],
    ['2016-01-01', '0.00'],
  ]);
});

test('the cost of leaving an OPP counts each of its alike circuits, and follows an order dated on the day', () => {
  const ds1s = ['a', 'b', 'c'].map((id) => existing(START, id, 'ds1', termination(1)));
  const ds3s = [3, 1, 1].map((zone, at) => existing(START, `d${at}`, 'ds3', { ...termination(1), zone }));
  const history = historyOf(enroll(START, 'opp', 3), ds1s, ds3s, disconnect('2017-08-01', 'a'));
  // ($127.50 x 50% for each DS1 + ($1,125 + 2 x $1,000) x 75%) x 6, 5 and 4 months
  expect(runSteps(leavingSchedule(history, 'p', '2017-07-01', '2017-09-01'))).toEqual([
    { on: '2017-07-01', amount: '15210.00', working: 'The sum for 6 circuits' },
    { on: '2017-08-01', amount: '12356.25', working: 'The sum for 5 circuits' },
    { on: '2017-09-01', amount: '9885.00', working: 'The sum for 5 circuits' },
  ]);
});
