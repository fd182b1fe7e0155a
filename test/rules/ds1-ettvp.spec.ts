import {
  add,
  billed,
  cancel,
  change,
  commit,
  disconnect,
  enroll,
  existing,
  move,
  noticeReceived,
  publish,
  sal,
  upgrade,
} from './given.js';

// Oregon, Secondary, 8 years: $120.00 from 4,000 SALs, $119.00 from 6,001. Washington: $118.00 from 4,000.
const START = '2015-01-01';
const ettvp = (commitment, fields?) => enroll(START, 'ds1-ettvp', 8, { commitment, ...fields });
const sals = (quantity, id = 'c', keys?) => existing(START, id, 'ds1', sal(quantity, keys));
const offPlan = (on, quantity) => existing(on, 'off', 'ds1', sal(quantity), { planId: undefined });
const fiber = (ds1Equivalents) => ({
  type: 'circuit.added',
  effectiveOn: START,
  circuitId: 'f',
  service: 'fiberconnect',
  ds1Equivalents,
});
const reviews = (ledger) => ledger.details('annual-review', 'verdict', 'minimum', 'counted');
const penalties = (ledger) => ledger.amounts('shortfall-penalty');
const evidence = {
  to: 'ds3',
  noticeOn: '2015-07-01',
  sameLocations: true,
  termMonths: 90,
  orderedTogether: true,
  installDueOn: '2015-07-01',
  disconnectPon: 'D1',
  connectPon: 'C1',
};

describe('entry and levels, 5.6.14(D), (F)', () => {
  test.each([
    [8, 6000, '120.00'],
    [8, 6001, '119.00'],
    [8, 10000, '119.00'],
    [8, 10001, '117.00'],
    [8, 20000, '117.00'],
    [8, 20001, '116.00'],
    [8, 30000, '116.00'],
    [8, 30001, '115.00'],
    [10, 4000, '119.00'],
    [10, 30001, '107.35'],
  ])('%i years at a commitment of %i bill %s', (years, commitment, rate) => {
    expect(billed('2015-01-31', ettvp(commitment, { termYears: years }), sals(1)).month('2015-01')).toBe(rate);
  });

  test.each([
    [3999, 1, [[START, 'commitment-too-low']]],
    [4000, 1, []],
    [4500, 5000, []],
    [4499, 5000, [[START, 'commitment-too-low']]],
    [4504, 5005, [[START, 'commitment-too-low']]],
    [4504, 5004, []],
  ])('a commitment of %i with %i SALs in service', (commitment, inService, rejections) => {
    expect(billed(START, offPlan('2014-12-31', inService), ettvp(commitment)).rejections()).toEqual(rejections);
  });

  test('the 90% test leaves out DS3 SALs and Term Payment Plan terminations', () => {
    const other = (id, service, element) => existing('2014-12-31', id, service, element, { planId: undefined });
    const ds3 = other('a', 'ds3', { element: 'sal', cdl: 'secondary', electronics: true, quantity: 5000 });
    const tpp = other('b', 'ds1', { element: 'circuit-termination', state: 'OR', quantity: 5000 });
    expect(billed(START, ds3, tpp, ettvp(4000)).rejections()).toEqual([]);
  });

  test('a takeover skips the 90% test', () => {
    expect(billed(START, offPlan('2014-12-31', 9000), ettvp(4000, { termStart: '2012-03-01' })).rejections()).toEqual(
      [],
    );
  });

  test('only 8 and 10 years are offered', () => {
    expect(billed(START, ettvp(4000, { termYears: 5 })).rejections()).toEqual([[START, 'term-not-offered']]);
  });

  test('only a new SAL pays the nonrecurring charge, (J)', () => {
    const ledger = billed(START, ettvp(4000), sals(4000), add(START, 'n', 'ds1', sal(2)));
    expect(ledger.amounts('nonrecurring-charge')).toEqual([[START, '860.00']]);
  });
});

describe('annual review, 5.6.14(G), (I)', () => {
  test.each([
    [3999, 'shortfall', [['2016-01-01', '720.00']]],
    [4000, 'met', []],
    [4001, 'met', []],
  ])('%i SALs against 4,000: %s', (count, verdict, penalty) => {
    const ledger = billed('2016-03-01', ettvp(4000), sals(count));
    expect(reviews(ledger)).toEqual([['2016-01-01', verdict, 4000, count]]);
    expect(penalties(ledger)).toEqual(penalty);
  });

  test('the average rate is not rounded', () => {
    // $358,118.00 / 3,001 x 999 x 6
    const ledger = billed('2016-01-01', ettvp(4000), sals(2000), sals(1001, 'w', { state: 'WA' }));
    expect(penalties(ledger)).toEqual([['2016-01-01', '715281.34']]);
  });

  test("with no SALs the table's lowest rate is used", () => {
    const indiana = publish(START, { plan: 'ds1-ettvp', state: 'IN', monthly: '90.00' });
    expect(penalties(billed('2016-01-01', indiana, ettvp(4000)))).toEqual([['2016-01-01', '2160000.00']]);
  });

  test('FiberConnect counts, but not in the average', () => {
    const ledger = billed('2016-01-01', ettvp(4000), sals(3900), fiber(96));
    expect(reviews(ledger)).toEqual([['2016-01-01', 'shortfall', 4000, 3996]]);
    expect(penalties(ledger)).toEqual([['2016-01-01', '2880.00']]);
  });

  test('the reset is 90% of the SALs on the plan, half up, without FiberConnect', () => {
    expect(reviews(billed('2017-01-01', ettvp(4000), sals(5005), fiber(100)))).toEqual([
      ['2016-01-01', 'met', 4000, 5105],
      ['2017-01-01', 'met', 4505, 5105],
    ]);
  });

  test('a shortfall is priced at the old level, and the reset stops at the floor', () => {
    const ledger = billed('2017-01-01', ettvp(4000), sals(3900), commit('2015-06-01', 6001));
    expect(penalties(ledger)).toEqual([
      ['2016-01-01', '1500114.00'], // $119.00 x 2,101 x 6
      ['2017-01-01', '72000.00'], // $120.00 x 100 x 6
    ]);
  });

  test('a reset changes the level from the anniversary', () => {
    const ledger = billed('2016-01-31', ettvp(4000), sals(7000));
    expect([ledger.month('2015-12'), ledger.month('2016-01')]).toEqual(['840000.00', '833000.00']);
  });

  test('a review opens no window', () => {
    const ledger = billed(
      '2016-02-01',
      ettvp(5000),
      sals(5000),
      commit('2016-01-10', 4999),
      commit('2016-01-11', 5000),
      commit('2016-01-12', 3999),
      noticeReceived('2016-01-01', '2016-01-05'),
    );
    expect(ledger.rejections()).toEqual([
      ['2016-01-01', 'not-applicable'],
      ['2016-01-10', 'decrease-not-allowed'],
      ['2016-01-12', 'commitment-too-low'],
    ]);
  });
});

describe('minimum period, 5.6.14(H)', () => {
  const late = [ettvp(4000), sals(4000), add('2015-03-01', 'n', 'ds1', sal(2))];
  const charges = (...events) => billed('2016-04-01', ...events).amounts('minimum-period-charge');

  test.each([
    ['2015-09-01', [['2015-09-01', '1440.00']]],
    ['2016-02-16', [['2016-02-16', '120.00']]],
    ['2016-03-01', []],
  ])('two SALs added on 2015-03-01 leave on %s', (on, expected) => {
    expect(charges(late, disconnect(on, 'n'))).toEqual(expected);
  });

  test('a circuit that joins on the first day has none', () => {
    expect(charges(late, disconnect('2015-02-01', 'c'))).toEqual([]);
  });

  test('nor has one that joins on the day of a takeover', () => {
    expect(charges(ettvp(4000, { termStart: '2014-10-01' }), sals(4000), disconnect('2015-02-01', 'c'))).toEqual([]);
  });

  test('a circuit moved onto the plan has one', () => {
    const moved = [offPlan(START, 1), move('2015-01-02', 'off', 'p'), disconnect('2015-07-02', 'off')];
    expect(charges(ettvp(4000), moved)).toEqual([['2015-07-02', '720.00']]);
  });

  test.each([
    ['an upgrade', [upgrade('2015-07-01', 'n', evidence)], '1920.00'],
    ['dropping one SAL', [change('2015-07-01', 'n', sal(1))], '960.00'],
    ['a disconnect after the plan is cancelled', [cancel('2015-05-01'), disconnect('2015-07-01', 'n')], '1920.00'],
  ])('%s pays the months left', (_what, events, amount) => {
    expect(charges(late, events)).toEqual([['2015-07-01', amount]]);
  });

  test.each([
    ['2016-02-29', [['2016-02-29', 'minimum-period']]],
    ['2016-03-01', []],
  ])('moving off the plan on %s', (on, rejections) => {
    expect(billed(on, late, move(on, 'n', null)).rejections()).toEqual(rejections);
  });
});

describe('upgrades, 5.6.14(N)', () => {
  test.each([
    [{}, []],
    [{ noticeOn: '2015-07-31' }, []],
    [{ noticeOn: '2015-08-01' }, ['notice-in-time']],
    [{ installDueOn: '2015-08-30' }, []],
    [{ installDueOn: '2015-08-31' }, ['install-due-date']],
    [{ installDueOn: '2015-05-02' }, []],
    [{ installDueOn: '2015-05-01' }, ['install-due-date']],
    [{ installDueOn: undefined }, ['install-due-date']],
    [{ termMonths: 89 }, ['term-length']],
    [{ sameLocations: false }, ['same-locations']],
    [{ orderedTogether: false }, ['ordered-together']],
    [{ disconnectPon: undefined }, ['disconnect-pon']],
    [{ connectPon: undefined }, ['connect-pon']],
  ])('evidence with %j fails %j', (fields, failed) => {
    const ledger = billed('2015-07-01', ettvp(4000), sals(28), upgrade('2015-07-01', 'c', { ...evidence, ...fields }));
    expect(ledger.details('upgrade-review', 'qualified', 'failed')).toEqual([
      ['2015-07-01', failed.length === 0, failed],
    ]);
  });

  test.each([
    ['ds3', '702100.00'],
    ['optical', '702100.00'],
    ['other', '708000.00'],
  ])('an upgrade to %s lowers the commitment and the floor; the next month bills %s', (to, january) => {
    const ledger = billed(
      '2017-01-01',
      ettvp(6001),
      sals(5900),
      sals(101, 'u'),
      upgrade('2015-07-01', 'u', { ...evidence, to }),
    );
    expect(reviews(ledger)).toEqual([
      ['2016-01-01', 'met', 5900, 5900],
      ['2017-01-01', 'met', 5900, 5900],
    ]);
    expect(ledger.month('2016-01')).toBe(january);
  });

  test('the penalty uses the level that held before the upgrades were credited', () => {
    const ledger = billed(
      '2016-01-01',
      ettvp(6001),
      sals(5890),
      sals(101, 'u'),
      upgrade('2015-07-01', 'u', { ...evidence, to: 'other' }),
    );
    expect(penalties(ledger)).toEqual([['2016-01-01', '7140.00']]);
  });
});
