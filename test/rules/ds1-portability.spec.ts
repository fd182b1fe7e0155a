import {
  add,
  billed,
  cancel,
  change,
  commit,
  disconnect,
  enroll,
  existing,
  lengthen,
  move,
  publish,
  renew,
  sal,
} from './given.js';

// A Zone 1 DS1 channel termination, month-to-month: $150.00 a month and $574.00 to install. On a 5-year OPP: $112.50.
const BEFORE = '2014-12-01';
const START = '2015-01-01';
const terminations = (quantity, zone = 1) => ({ element: 'channel-termination', zone, quantity });
const portability = (fields?, on = START, termYears = 3) => enroll(on, 'ds1-portability', termYears, fields);
const onOpp = (quantity, termYears = 5, id = 'opp', on = BEFORE) => [
  enroll(on, 'opp', termYears, { planId: id }),
  existing(on, id, 'ds1', terminations(quantity), { planId: id }),
];
const offPlan = (quantity, on = BEFORE, id = 'loose') =>
  existing(on, id, 'ds1', terminations(quantity), { planId: undefined });
/** A commitment computed as `commitment`, with `count` terminations on the OPP from mid-January. */
const committed = (commitment, count = commitment) => [
  onOpp(commitment),
  portability(),
  change('2015-01-15', 'opp', terminations(count)),
];
const changes = (ledger) =>
  ledger
    .of('plan-changed', { planId: 'p' })
    .map(({ date, details }) => [date, details.reason, details.status, details.commitment]);
const reviews = (ledger) => ledger.details('monthly-review', 'verdict', 'minimum', 'counted');
const zoneOne = (on, amounts) =>
  publish(on, { plan: 'month-to-month', service: 'ds1', element: 'channel-termination', zone: 1, ...amounts });

describe('enrollment, 2.11.1.1(D)(1), (2)', () => {
  test('computes the commitment from the DS1 channel terminations of the day before, on any terms', () => {
    const ledger = billed(
      START,
      onOpp(20),
      onOpp(15, 1, 'short'),
      offPlan(6),
      offPlan(100, START, 'late'),
      disconnect(START, 'loose'),
      existing(BEFORE, 'fraction', 'fractional-ds1-128', terminations(7), { planId: undefined }),
      existing(BEFORE, 'sal', 'ds1', sal(9), { planId: undefined }),
      existing(BEFORE, 'mux', 'ds1', { element: 'multiplexer', zone: 1 }, { planId: undefined }),
      portability({ commitment: 500 }),
    );
    expect(changes(ledger)).toEqual([[START, 'enrolled', 'active', 41]]);
  });

  test('counts the day before even on a second try', () => {
    const ledger = billed(START, offPlan(39), offPlan(1, START, 'late'), portability());
    expect(ledger.rejections()).toEqual([[START, 'commitment-too-low']]);
  });

  test.each([
    ['40 terminations', 40, START, 3, {}, []],
    ['39 terminations', 39, START, 3, {}, ['commitment-too-low']],
    ['5 years', 40, START, 5, {}, []],
    ['1 year', 40, START, 1, {}, ['term-not-offered']],
    ['the second of a month', 40, '2015-01-02', 3, {}, ['enrollment-date']],
    ['notice 31 days before, in the month before', 40, START, 3, { receivedOn: '2014-12-01' }, []],
    ['notice two months before', 40, START, 3, { receivedOn: '2014-11-30' }, ['enrollment-date']],
    ['notice in the same month', 40, START, 3, { receivedOn: START }, ['enrollment-date']],
    ['a takeover with no commitment', 40, '2015-01-20', 3, { termStart: '2014-03-01' }, ['commitment-required']],
    ['a takeover under 40', 40, '2015-01-20', 3, { termStart: '2014-03-01', commitment: 39 }, ['commitment-too-low']],
    [
      'a takeover begun mid-month',
      40,
      '2015-01-20',
      3,
      { termStart: '2014-03-02', commitment: 40 },
      ['enrollment-date'],
    ],
  ])('%s', (_case, count, on, termYears, fields, codes) => {
    expect(billed(on, offPlan(count), portability(fields, on, termYears)).rejections()).toEqual(
      codes.map((code) => [on, code]),
    );
  });

  test.each(['2015-01-01', '2015-01-20'])(
    'a takeover on %s keeps its commitment and is reviewed from the next month',
    (on) => {
      const ledger = billed('2015-02-01', onOpp(45), portability({ termStart: '2014-03-01', commitment: 50 }, on));
      expect(changes(ledger)).toEqual([[on, 'taken-over', 'active', 50]]);
      expect(reviews(ledger)).toEqual([['2015-02-01', 'met', 40, 45]]);
    },
  );

  test('an account has one, ever', () => {
    const ledger = billed(
      '2015-06-01',
      committed(40),
      portability({ planId: 'q' }, '2015-02-01'),
      cancel('2015-03-01'),
      portability({ planId: 'r' }, '2015-06-01'),
    );
    expect(ledger.rejections()).toEqual([
      ['2015-02-01', 'one-per-account'],
      ['2015-06-01', 'one-per-account'],
    ]);
  });

  test('is never renewed or lengthened, and holds no circuits', () => {
    const ledger = billed(
      '2015-05-31',
      committed(40),
      renew('2015-02-01', 5),
      lengthen('2015-03-01', 5),
      move('2015-04-01', 'opp', 'p'),
      add('2015-05-01', 'new', 'ds1', terminations(1)),
    );
    expect(ledger.rejections()).toEqual([
      ['2015-02-01', 'not-applicable'],
      ['2015-03-01', 'not-applicable'],
      ['2015-04-01', 'plan-closed'],
      ['2015-05-01', 'plan-closed'],
    ]);
    expect(ledger.month('2015-05', { circuitId: 'new', planId: null })).toBe('150.00');
  });

  test('ends at expiry, after its 36th review', () => {
    const ledger = billed('2018-06-01', committed(40));
    expect(changes(ledger)).toEqual([
      [START, 'enrolled', 'active', 40],
      ['2018-01-01', 'expired', 'ended', 40],
    ]);
    expect(reviews(ledger)).toHaveLength(36);
    expect(reviews(ledger).at(-1)).toEqual(['2018-01-01', 'met', 32, 40]);
  });
});

describe('the waiver, 2.11.1.1(D)', () => {
  const liability = (ledger) =>
    ledger.of('termination-liability', { planId: 'opp' }).map(({ amount, details }) => [amount, details.waived]);

  test('covers termination liability but not the minimum period', () => {
    const ledger = billed('2015-02-01', committed(40), disconnect('2015-02-01', 'opp'));
    expect(liability(ledger)).toEqual([['0.00', 'portability']]);
    expect(ledger.amounts('minimum-period-charge')).toEqual([['2015-02-01', '4500.00']]);
  });

  test.each([
    ['a partial disconnect', change('2015-06-01', 'opp', terminations(39))],
    ['a move', move('2015-06-01', 'opp', null)],
    ['a cancelled OPP', cancel('2015-06-01', { planId: 'opp' })],
    ['the last day', disconnect('2017-12-31', 'opp')],
  ])('covers %s', (_case, leaving) => {
    expect(liability(billed('2017-12-31', committed(40), leaving))).toEqual([['0.00', 'portability']]);
  });

  test.each([
    ['expiry', [disconnect('2018-01-01', 'opp')], '22200.00'], // 40 x ($127.50 - $112.50) x 37
    ['cancellation', [cancel('2015-06-01'), disconnect('2015-06-01', 'opp')], '9000.00'], // 40 x ($150.00 - $112.50) x 6
  ])('stops on the day of %s', (_case, events, amount) => {
    expect(liability(billed('2018-01-01', committed(40), events))).toEqual([[amount, undefined]]);
  });

  test('does not cover another service', () => {
    const fractional = existing(BEFORE, 'f', 'fractional-ds1-128', terminations(1), { planId: 'opp' });
    expect(liability(billed('2015-06-01', committed(40), fractional, disconnect('2015-06-01', 'f')))).toEqual([
      ['225.00', undefined],
    ]);
  });
});

describe('monthly review, 2.11.1.1(D)(2), (3)', () => {
  test.each([
    [1000, 795, 'shortfall', 800, [['2015-02-01', '2870.00']], []],
    [1000, 800, 'met', 800, [], []],
    [500, 620, 'met', 400, [], []],
    [500, 621, 'over', 400, [], [['2015-02-28', '574.00']]],
    [500, 650, 'over', 400, [], [['2015-02-28', '17220.00']]],
    [53, 42, 'met', 42, [], []], // 42.4
    [52, 41, 'shortfall', 42, [['2015-02-01', '574.00']], []], // 41.6
    [52, 65, 'over', 42, [], [['2015-02-28', '574.00']]], // 64.48
    [53, 66, 'met', 42, [], []], // 65.72
  ])('a commitment of %i with %i counted: %s', (commitment, count, verdict, minimum, shortfall, overage) => {
    const ledger = billed('2015-02-28', committed(commitment, count));
    expect(reviews(ledger)).toEqual([['2015-02-01', verdict, minimum, count]]);
    expect(ledger.amounts('shortfall-penalty')).toEqual(shortfall);
    expect(ledger.amounts('overage-charge')).toEqual(overage);
  });

  test('counts only 3- and 5-year OPPs, through the last day of their term', () => {
    const expiring = [
      enroll(BEFORE, 'opp', 3, { planId: 'old', termStart: '2012-02-01' }),
      existing(BEFORE, 'old', 'ds1', terminations(10), { planId: 'old' }),
    ];
    const ledger = billed('2015-03-01', onOpp(30), expiring, onOpp(6, 1, 'short'), offPlan(4), portability());
    expect(reviews(ledger)).toEqual([
      ['2015-02-01', 'met', 40, 40],
      ['2015-03-01', 'shortfall', 40, 30],
    ]);
  });

  test('charges a shortfall each month until it is made up, at the factor of the day before', () => {
    const ledger = billed(
      '2015-05-01',
      committed(100, 78),
      zoneOne('2015-03-01', { nonrecurring: '600.00' }),
      change('2015-04-01', 'opp', terminations(80)),
    );
    expect(ledger.amounts('shortfall-penalty')).toEqual([
      ['2015-02-01', '1148.00'],
      ['2015-03-01', '1148.00'],
      ['2015-04-01', '1200.00'],
    ]);
  });

  test.each([
    [0, [['2015-02-01', 'below-forty-terminations']]],
    [1, []],
  ])('39 terminations on an OPP and %i off it', (extra, notices) => {
    const ledger = billed('2015-02-01', committed(40, 39), extra ? offPlan(extra, '2015-01-20') : []);
    expect(ledger.details('notice', 'code')).toEqual(notices);
    expect(ledger.amounts('shortfall-penalty')).toEqual([]);
  });
});

describe('the month of a decrease, 2.11.1.1(D)(3), (5)', () => {
  test.each([
    ['on its first day', [commit('2015-02-01', 950)], [1000, 1000, 950], 2],
    ['on its last day', [commit('2015-02-28', 950)], [1000, 1000, 950], 2],
    ['the day before it', [commit('2015-01-31', 950)], [1000, 950, 950], 1],
    ['twice', [commit('2015-02-05', 980), commit('2015-02-10', 950)], [1000, 1000, 950], 2],
    ['after an increase', [commit('2015-02-05', 1100), commit('2015-02-10', 950)], [1000, 1100, 950], 2],
    ['before an increase', [commit('2015-02-05', 950), commit('2015-02-10', 1100)], [1000, 1000, 1100], 3],
  ])('February, with a decrease %s', (_case, events, commitments, shortfalls) => {
    const ledger = billed('2015-04-01', committed(1000, 795), events);
    expect(ledger.of('monthly-review').map(({ details }) => details.commitment)).toEqual(commitments);
    expect(ledger.of('shortfall-penalty')).toHaveLength(shortfalls);
  });

  test.each([
    [620, [], []],
    [650, [], [['2015-02-28', '17220.00']]],
    [650, [commit('2015-01-25', 525)], []],
  ])('%i counted has the ceiling of 500, and a cure the one in force: %j', (count, raised, overage) => {
    const ledger = billed('2015-02-28', committed(500, count), commit('2015-01-20', 400), raised);
    expect(ledger.details('monthly-review', 'ceiling')).toEqual([['2015-02-01', 620]]);
    expect(ledger.amounts('overage-charge')).toEqual(overage);
  });
});

describe('curing an overage, 2.11.1.1(D)(4)', () => {
  const owed = [['2015-02-28', '17220.00']];

  test.each([
    ['525 on the last day', commit('2015-02-28', 525), []],
    ['524, whose ceiling rounds to 650', commit('2015-02-10', 524), []],
    ['523, too small', commit('2015-02-10', 523), owed],
    ['525 a day late', commit('2015-03-01', 525), owed],
    ['cancellation', cancel('2015-02-10'), owed],
    ['a later disconnect', change('2015-02-10', 'opp', terminations(500)), owed],
    ['a later rate', zoneOne('2015-02-10', { nonrecurring: '1.00' }), owed],
  ])('650 against 500, then %s', (_case, answer, overage) => {
    const ledger = billed('2015-03-01', committed(500, 650), answer);
    expect(ledger.amounts('overage-charge')).toEqual(overage);
    expect(ledger.amounts('commitment-reduction')).toEqual([]);
  });

  test('the last review is charged after expiry', () => {
    const ledger = billed('2018-03-31', committed(500), change('2017-12-15', 'opp', terminations(650)));
    expect(ledger.amounts('overage-charge')).toEqual([['2018-01-31', '17220.00']]);
  });
});

describe('decrease and cancellation, 2.11.1.1(D)(5)', () => {
  test.each([
    ['2015-10-01', 950, [['2015-10-01', '195000.00']], []], // 50 x $150.00 x 26
    ['2015-10-31', 950, [['2015-10-31', '195000.00']], []],
    ['2015-11-01', 950, [['2015-11-01', '187500.00']], []],
    ['2017-11-30', 40, [['2017-11-30', '144000.00']], []],
    ['2017-11-30', 39, [], [['2017-11-30', 'commitment-too-low']]],
    ['2017-12-01', 950, [], []],
    ['2015-10-01', 1000, [], []],
  ])('on %s, from 1,000 to %i', (on, commitment, charges, rejections) => {
    const ledger = billed(on, committed(1000), commit(on, commitment));
    expect(ledger.amounts('commitment-reduction')).toEqual(charges);
    expect(ledger.rejections()).toEqual(rejections);
  });

  test.each([
    ['2015-10-15', [], '156000.00'], // 40 x $150.00 x 26
    ['2015-10-15', [zoneOne('2015-10-15', { monthly: '160.00' })], '166400.00'],
    ['2017-12-15', [], '0.00'],
  ])('cancelling on %s owes the whole commitment, case %#', (on, rates, amount) => {
    const ledger = billed('2018-02-01', committed(40), rates, cancel(on));
    expect(ledger.amounts('termination-liability')).toEqual([[on, amount]]);
    expect(reviews(ledger).at(-1)[0]).toBe(`${on.slice(0, 8)}01`);
  });
});
