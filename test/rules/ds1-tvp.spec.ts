import {
  billed,
  cancel,
  commit,
  disconnect,
  enroll,
  existing,
  lengthen,
  move,
  noticeReceived,
  publish,
  renew,
  sal,
  upgrade,
} from './given.js';

// Oregon, Secondary. 3 years: $181.58 from 2 SALs, $172.19 from 61, $162.79 from 121. At 2 SALs, 1 year: $201.41; 5 years: $162.79.
const START = '2015-01-01';
const tvp = (termYears, commitment) => enroll(START, 'ds1-tvp', termYears, { commitment });
const sals = (quantity, id = 'c') => existing(START, id, 'ds1', sal(quantity));
const changes = (ledger) => ledger.details('plan-changed', 'reason', 'commitment').slice(1);
const liability = (ledger) => ledger.amounts('termination-liability');
const oregon = (on, monthly, fields?) => publish(on, { plan: 'ds1-tvp', state: 'OR', monthly }, fields);
const evidence = { to: 'ds3', noticeOn: '2015-06-01', sameLocations: true, termMonths: 30 };

describe('levels, 5.6.14(D)', () => {
  test.each([
    [60, '181.58'],
    [61, '172.19'],
    [120, '172.19'],
    [121, '162.79'],
  ])('a commitment of %i bills %s', (commitment, rate) => {
    expect(billed('2015-01-31', tvp(3, commitment), sals(1)).month('2015-01')).toBe(rate);
  });
});

describe('annual review, 5.6.14(G), (I)', () => {
  test.each([
    [96, 'shortfall', [['2016-01-01', '688.76']], [['2016-01-01', 'shortfall', 96]]],
    [97, 'met', [], []],
    [100, 'met', [], []],
    [101, 'over', [], [['2016-01-31', 'growth', 101]]],
  ])('%i SALs against 100: %s', (count, verdict, penalty, changed) => {
    const ledger = billed('2016-03-01', tvp(3, 100), sals(count));
    expect(ledger.details('annual-review', 'verdict', 'minimum', 'counted')).toEqual([
      ['2016-01-01', verdict, 97, count],
    ]);
    expect(ledger.amounts('shortfall-penalty')).toEqual(penalty);
    expect(changes(ledger)).toEqual(changed);
  });

  test('sees the circuits and the rates of the day before', () => {
    const ledger = billed(
      '2016-01-01',
      tvp(3, 100),
      sals(90),
      existing('2016-01-01', 'late', 'ds1', sal(10)),
      oregon('2016-01-01', '1.00'),
    );
    expect(ledger.of('shortfall-penalty').map(({ working, amount }) => [working, amount])).toEqual([
      ['$172.19 x 7 SALs x 4 months', '4821.32'],
    ]);
  });

  test('prices a penalty at the level before upgrades lowered the commitment', () => {
    const ledger = billed('2016-01-01', tvp(3, 61), sals(40), sals(5, 'u'), upgrade('2015-07-01', 'u', evidence));
    // 56 committed, 54 needed: $172.19 x 14 x 4
    expect(ledger.amounts('shortfall-penalty')).toEqual([['2016-01-01', '9642.64']]);
  });

  test('is held at expiry too, and opens no window', () => {
    const ledger = billed('2016-02-29', tvp(1, 10), sals(12), commit('2016-01-05', 5));
    expect(ledger.details('annual-review', 'verdict')).toEqual([['2016-01-01', 'over']]);
    expect(ledger.rejections()).toEqual([['2016-01-05', 'no-open-window']]);
    expect(changes(ledger)).toEqual([['2016-01-01', 'expired', 10]]);
  });
});

describe('the window', () => {
  const grown = [tvp(3, 10), sals(12), sals(5, 'extra')];

  test('takes a decrease on day 30 and not on day 31', () => {
    const ledger = billed('2016-02-01', tvp(3, 61), sals(61), commit('2016-01-31', 60), commit('2016-02-01', 59));
    expect(ledger.amounts('commitment-reduction')).toEqual([['2016-01-31', '688.76']]);
    expect(ledger.rejections()).toEqual([['2016-02-01', 'no-open-window']]);
  });

  test.each([
    ['SALs moved off are not committed', move('2016-01-10', 'extra', null), [['2016-01-31', 'growth', 12]]],
    ['SALs disconnected still are', disconnect('2016-01-10', 'extra'), [['2016-01-31', 'growth', 17]]],
    ['the same number is an answer', commit('2016-01-10', 10), [['2016-01-10', 'commitment-confirmed', 10]]],
    ['a longer term closes it', lengthen('2016-01-10', 5), [['2016-01-10', 'term-increased', 10]]],
    ['a notice may take 180 days', noticeReceived('2016-01-01', '2016-06-29'), [['2016-07-29', 'growth', 17]]],
    [
      'the last notice by id holds',
      [noticeReceived('2016-01-01', '2016-03-01'), noticeReceived('2016-01-01', '2016-01-05')],
      [['2016-02-04', 'growth', 17]],
    ],
  ])('%s', (_, events, expected) => {
    expect(changes(billed('2016-12-31', grown, events))).toEqual(expected);
  });

  test.each([
    ['2016-01-01', '2016-06-30', 'notice-date'],
    ['2016-01-01', '2015-12-31', 'notice-date'],
    ['2016-01-02', '2016-01-05', 'notice-date'],
    ['2015-06-01', '2015-06-05', 'no-open-window'],
  ])('a notice dated %s and received %s is rejected', (on, receivedOn, code) => {
    expect(billed('2016-02-01', grown, noticeReceived(on, receivedOn)).rejections()).toEqual([[on, code]]);
  });
});

describe('upgrades, 5.6.14(N)', () => {
  test.each([
    [{}, []],
    [{ termMonths: 29 }, ['term-length']],
    [{ noticeOn: undefined, sameLocations: false, termMonths: undefined }, ['notice', 'same-locations', 'term-length']],
  ])('with 30 months left, %j fails %j', (differences, failed) => {
    const ledger = billed(
      '2015-07-01',
      tvp(3, 2),
      sals(2),
      upgrade('2015-07-01', 'c', { ...evidence, ...differences }),
    );
    expect(ledger.details('upgrade-review', 'qualified', 'failed')).toEqual([
      ['2015-07-01', failed.length === 0, failed],
    ]);
  });

  test.each([
    ['optical', '9987.02'],
    ['ds3', '10531.64'],
  ])('to %s, 58 SALs then bill %s', (to, january) => {
    const ledger = billed(
      '2016-01-31',
      tvp(3, 61),
      sals(58),
      sals(10, 'u'),
      upgrade('2015-07-01', 'u', { ...evidence, to }),
    );
    expect(changes(ledger)).toEqual([['2016-01-01', 'upgrade-credit', 58]]);
    expect(ledger.month('2016-01')).toBe(january);
  });

  test('are not short when the plan is cancelled', () => {
    const ledger = billed(
      '2015-07-01',
      tvp(3, 10),
      sals(4),
      sals(6, 'u'),
      upgrade('2015-06-01', 'u', { ...evidence, termMonths: 36 }),
      cancel('2015-07-01'),
    );
    // $181.58 x 4 x (50% x 6 + 10% x 24)
    expect(liability(ledger)).toEqual([['2015-07-01', '3922.13']]);
  });
});

describe('termination, 5.6.14(O), (P)', () => {
  test('prorates a part month, and after the first year owes only the later percentage', () => {
    // $363.16 x 10% x 17.5
    expect(liability(billed('2016-07-16', tvp(3, 2), sals(2), cancel('2016-07-16')))).toEqual([
      ['2016-07-16', '635.53'],
    ]);
  });

  test.each([
    ['an increase since undone', [oregon('2015-02-01', '181.59'), oregon('2015-03-01', '181.58')], '0.00'],
    ['an increase before a longer term', [oregon('2015-02-01', '181.59'), lengthen('2015-03-01', 5)], '0.00'],
    [
      'an increase in another state',
      [publish('2015-02-01', { plan: 'ds1-tvp', state: 'MI', monthly: '300.00' })],
      '1961.06',
    ],
    // $400.00 x (50% x 8 + 10% x 24)
    ['an increase before a renewal', [oregon('2015-02-01', '200.00'), renew('2015-03-01', 3)], '2560.00'],
  ])('after %s it is %j', (_, events, amount) => {
    expect(liability(billed('2015-07-01', tvp(3, 2), sals(2), events, cancel('2015-07-01')))).toEqual([
      ['2015-07-01', amount],
    ]);
  });

  test.each([
    ['2015-12-31', '1800.00'],
    ['2016-01-01', '0.00'],
  ])('an increase on %s leaves %s owed on the renewed term', (on, amount) => {
    expect(liability(billed('2016-07-01', tvp(1, 2), sals(2), oregon(on, '300.00'), cancel('2016-07-01')))).toEqual([
      ['2016-07-01', amount],
    ]);
  });
});

describe('new terms, 5.6.14(A), (K), (L)', () => {
  const terms = (ledger) => ledger.details('plan-changed', 'reason', 'termStart', 'termEnd').at(-1);
  const oneYear = [tvp(1, 10), sals(10)];

  test('a longer term keeps its start, up to and including the expiry date', () => {
    expect(terms(billed('2016-06-01', oneYear, lengthen('2016-01-01', 3)))).toEqual([
      '2016-01-01',
      'term-increased',
      START,
      '2018-01-01',
    ]);
    expect(billed('2016-01-02', oneYear, lengthen('2016-01-02', 3)).rejections()).toEqual([
      ['2016-01-02', 'term-expired'],
    ]);
    expect(billed('2015-06-01', oneYear, lengthen('2015-06-01', 1)).rejections()).toEqual([
      ['2015-06-01', 'term-not-longer'],
    ]);
  });

  test('a term as long as the time left is free, and a day shorter is not', () => {
    expect(liability(billed('2017-01-01', tvp(3, 2), sals(2), renew('2017-01-01', 1)))).toEqual([]);
    // $363.16 x 10% x 361/30
    expect(liability(billed('2016-12-30', tvp(3, 2), sals(2), renew('2016-12-30', 1)))).toEqual([
      ['2016-12-30', '437.00'],
    ]);
  });

  test('the commitment can be lowered in grace or with liability, but not by a free renewal', () => {
    expect(billed('2015-06-01', oneYear, renew('2015-06-01', 3, { commitment: 5 })).rejections()).toEqual([
      ['2015-06-01', 'decrease-not-allowed'],
    ]);
    expect(changes(billed('2016-01-10', oneYear, renew('2016-01-10', 3, { commitment: 5 }))).at(-1)).toEqual([
      '2016-01-10',
      'renewed',
      5,
    ]);
    expect(changes(billed('2015-06-01', tvp(3, 10), renew('2015-06-01', 1, { commitment: 5 })))).toEqual([
      ['2015-06-01', 'renewed', 5],
    ]);
  });

  test('a renewal cannot keep a commitment that a review left below 2', () => {
    expect(billed('2016-01-10', tvp(1, 2), sals(1), renew('2016-01-10', 1)).rejections()).toEqual([
      ['2016-01-10', 'commitment-too-low'],
    ]);
  });

  test('cancelling is free on day 60 of grace, and not on day 61', () => {
    const onTime = billed('2016-03-31', oneYear, cancel('2016-03-01'));
    expect(onTime.details('notice', 'code', 'deadline')).toEqual([['2016-01-01', 'term-expired', '2016-03-01']]);
    expect(liability(onTime)).toEqual([]);
    // $2,014.10 x 50% x 299/30
    expect(liability(billed('2016-03-31', oneYear, cancel('2016-03-02')))).toEqual([['2016-03-02', '10036.93']]);
  });
});
