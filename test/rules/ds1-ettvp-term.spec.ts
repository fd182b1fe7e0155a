import {
  add,
  billed,
  cancel,
  commit,
  disconnect,
  enroll,
  existing,
  extend,
  lengthen,
  publish,
  renew,
  sal,
  upgrade,
} from './given.js';

// Oregon, Secondary, from 4,000 SALs: $120.00 for 8 years, $119.00 for 10. Washington: $118.00 for 8.
const START = '2015-01-01';
const sals = (quantity, id = 'c', keys?) => existing(START, id, 'ds1', sal(quantity, keys));
const ettvp = (termYears, count = 4000) => [enroll(START, 'ds1-ettvp', termYears, { commitment: 4000 }), sals(count)];
const tvp = (termYears, count = 4000) => [enroll(START, 'ds1-tvp', termYears, { commitment: count }), sals(count)];
const liability = (ledger) => ledger.amounts('termination-liability');
const terms = (ledger, reason) =>
  ledger
    .details('plan-changed', 'reason', 'termStart', 'termEnd', 'commitment')
    .filter((row) => row[1] === reason)
    .map((row) => row.slice(2));
const lastMinimum = (ledger) => ledger.details('annual-review', 'minimum').at(-1);

describe('termination, 5.6.14(O), (P)', () => {
  test.each([
    ['2015-07-01', [['2015-07-01', '12960000.00']]], // $480,000.00 x (6 + 25% x 84)
    ['2015-12-01', [['2015-12-01', '10560000.00']]],
    ['2016-01-01', [['2016-01-01', '10080000.00']]],
    ['2022-12-16', [['2022-12-16', '60000.00']]],
    ['2023-01-01', []],
  ])('cancelling on %s', (on, expected) => {
    expect(liability(billed(on, ettvp(8), cancel(on)))).toEqual(expected);
  });

  test('missing SALs are priced at the lowest rate, whatever FiberConnect there is', () => {
    const fiber = {
      type: 'circuit.added',
      effectiveOn: START,
      circuitId: 'f',
      service: 'fiberconnect',
      ds1Equivalents: 500,
    };
    const ledger = billed('2015-07-01', ettvp(8, 3000), sals(500, 'w', { state: 'WA' }), fiber, cancel('2015-07-01'));
    // (3,000 x $120.00 + 1,000 x $118.00) x 27
    expect(liability(ledger)).toEqual([['2015-07-01', '12906000.00']]);
  });

  test.each([
    ['company', '0.00'],
    ['fcc', '13068000.00'],
  ])('after an increase caused by %s it is %s', (cause, amount) => {
    const increase = publish('2015-03-01', { plan: 'ds1-ettvp', state: 'OR', monthly: '121.00' }, { cause });
    expect(liability(billed('2015-07-01', ettvp(8), increase, cancel('2015-07-01')))).toEqual([['2015-07-01', amount]]);
  });
});

describe('conversion from a TVP, 5.6.14(A), (E)', () => {
  test('the first 12 months as an ETTVP carry 100%', () => {
    const ledger = billed('2020-07-01', tvp(5), lengthen('2020-01-01', 8), cancel('2020-07-01'));
    expect(terms(ledger, 'term-increased')).toEqual([[START, '2023-01-01', 4000]]);
    expect(liability(ledger)).toEqual([['2020-07-01', '5760000.00']]); // 6 + 25% x 24 months
  });

  test.each([
    ['2019-12-31', 'term-increased', START, '2023-01-01'],
    ['2020-01-01', 'renewed', '2020-01-01', '2028-01-01'],
  ])('a 5-year TVP renewed for 8 years on %s is %s, from %s', (on, reason, start, end) => {
    expect(terms(billed(on, tvp(5), renew(on, 8)), reason)).toEqual([[start, end, 4000]]);
  });

  test.each([
    ['2017-12-31', 'term-increased', START, '2023-01-01'],
    ['2018-01-01', 'renewed', '2018-06-01', '2026-06-01'],
  ])('a renewal converts a 5-year term begun on %s only if it then outlasts it', (on, reason, start, end) => {
    const ledger = billed('2018-06-01', tvp(3), renew(on, 5), renew('2018-06-01', 8));
    expect(terms(ledger, reason).at(-1)).toEqual([start, end, 4000]);
  });

  test('a renewal that converts keeps the waiver, and must pass the entry tests', () => {
    const increase = publish('2015-03-01', { plan: 'ds1-tvp', monthly: '300.00' });
    const ledger = billed('2016-07-01', tvp(5), increase, renew('2015-06-01', 10), cancel('2016-07-01'));
    expect(liability(ledger)).toEqual([['2016-07-01', '0.00']]);
    expect(billed('2015-06-01', tvp(5, 3999), renew('2015-06-01', 8)).rejections()).toEqual([
      ['2015-06-01', 'commitment-too-low'],
    ]);
  });

  test('the term and its anniversaries count from the first of a run of terms', () => {
    const ledger = billed('2017-12-31', tvp(1), renew('2015-09-01', 3), lengthen('2016-10-01', 8));
    expect(terms(ledger, 'term-increased')).toEqual([[START, '2023-01-01', 4000]]);
    expect(ledger.details('annual-review')).toEqual([['2016-09-01'], ['2017-01-01']]);
  });

  test.each([
    ['2017-12-31', []],
    ['2018-01-01', [['2018-06-01', 'term-not-longer']]],
  ])('it must outlast a 5-year term begun on %s', (on, rejections) => {
    expect(billed('2018-06-01', tvp(3), renew(on, 5), lengthen('2018-06-01', 8)).rejections()).toEqual(rejections);
  });

  test.each([
    [3999, 3999],
    [4000, 5000],
  ])('a commitment of %i with %i SALs cannot convert', (commitment, count) => {
    const ledger = billed(
      '2015-06-01',
      enroll(START, 'ds1-tvp', 5, { commitment }),
      sals(count),
      lengthen('2015-06-01', 8),
    );
    expect(ledger.rejections()).toEqual([['2015-06-01', 'commitment-too-low']]);
  });

  test.each([
    ['2015-06-01', []],
    ['2015-06-02', [['2015-12-02', '720.00']]],
  ])('the minimum period of a circuit added on %s, converting on 2015-06-01', (on, expected) => {
    const ledger = billed(
      '2015-12-02',
      tvp(5),
      lengthen('2015-06-01', 8),
      add(on, 'n', 'ds1', sal()),
      disconnect('2015-12-02', 'n'),
    );
    expect(ledger.amounts('minimum-period-charge')).toEqual(expected);
  });
});

describe('a new term, 5.6.14(E), (K)', () => {
  test('going from 8 to 10 years keeps the start, the floor and the first year', () => {
    const ledger = billed(
      '2016-07-01',
      ettvp(8),
      lengthen('2015-10-01', 10, { commitment: 4200 }),
      cancel('2016-07-01'),
    );
    expect(terms(ledger, 'term-increased')).toEqual([[START, '2025-01-01', 4200]]);
    expect(liability(ledger)).toEqual([['2016-07-01', '12138000.00']]); // $476,000.00 x 25% x 102
  });

  test('a renewal sets a new floor', () => {
    const ledger = billed('2017-06-01', ettvp(8), renew('2015-06-01', 8, { commitment: 4200 }));
    expect(lastMinimum(ledger)).toEqual(['2017-06-01', 4200]);
  });

  test('a renewal must pass the 90% test', () => {
    expect(billed('2015-06-01', ettvp(8, 5000), renew('2015-06-01', 8)).rejections()).toEqual([
      ['2015-06-01', 'commitment-too-low'],
    ]);
  });

  test.each([
    ['2017-12-01', [['2017-12-01', '7320000.00']]],
    ['2018-01-01', []],
  ])('changing to a 5-year TVP on %s', (on, expected) => {
    const ledger = billed(on, ettvp(8), renew(on, 5));
    expect(terms(ledger, 'renewed')).toHaveLength(1);
    expect(liability(ledger)).toEqual(expected);
  });

  test('silence renews the term, and its commitment becomes the floor', () => {
    const ledger = billed('2025-01-01', ettvp(8), commit('2023-02-01', 4200));
    expect(terms(ledger, 'renewed-automatically')).toEqual([['2023-01-01', '2031-01-01', 4200]]);
    expect(lastMinimum(ledger)).toEqual(['2025-01-01', 4200]);
  });
});

describe('extension, 5.6.14(M)', () => {
  test.each([
    [10, '2024-12-31', [['2024-12-31', 'extension-not-available']]],
    [10, '2025-01-01', []],
    [10, '2025-03-02', []],
    [10, '2025-03-03', [['2025-03-03', 'extension-not-available']]],
    [8, '2023-01-01', [['2023-01-01', 'extension-not-available']]],
  ])('extending %i years on %s', (years, on, rejections) => {
    expect(billed(on, ettvp(years), extend(on)).rejections()).toEqual(rejections);
  });

  test('it runs two years from expiry, at 25% throughout', () => {
    const ledger = billed('2025-07-01', ettvp(10), extend('2025-02-01'), cancel('2025-07-01'));
    expect(liability(ledger)).toEqual([['2025-07-01', '2142000.00']]); // $476,000.00 x 25% x 18
  });

  test('commitment and floor rise to 90% of the SALs on the plan', () => {
    const more = [existing('2025-01-10', 'n', 'ds1', sal(1000)), extend('2025-02-01'), disconnect('2025-12-01', 'n')];
    expect(billed('2027-01-01', ettvp(10), more).amounts('shortfall-penalty')).toEqual([
      ['2026-01-01', '357000.00'],
      ['2027-01-01', '357000.00'],
    ]);
  });

  test('it can be repeated, and silence then renews for 10 years', () => {
    const ledger = billed('2029-04-01', ettvp(10), extend('2025-01-01'), extend('2027-02-01'));
    expect(terms(ledger, 'extended').map(([, end]) => end)).toEqual(['2027-01-01', '2029-01-01']);
    expect(terms(ledger, 'renewed-automatically')).toEqual([['2029-01-01', '2039-01-01', 4000]]);
  });

  test('it keeps the rate-increase waiver', () => {
    const increase = publish('2020-03-01', { plan: 'ds1-ettvp', state: 'OR', monthly: '121.00' });
    const ledger = billed('2025-07-01', ettvp(10), increase, extend('2025-02-01'), cancel('2025-07-01'));
    expect(liability(ledger)).toEqual([['2025-07-01', '0.00']]);
  });
});

describe('what a change of term keeps, 5.6.14(K), (M), (N), (P)', () => {
  const evidence = {
    to: 'ds3',
    termMonths: 120,
    noticeOn: '2014-06-01',
    installDueOn: '2014-06-01',
    sameLocations: true,
    orderedTogether: true,
    disconnectPon: 'D',
    connectPon: 'C',
  };
  const history = (termYears) => [
    enroll('2014-01-01', 'ds1-ettvp', termYears, { commitment: 6001, termStart: '2007-01-01' }),
    existing('2014-01-01', 'c', 'ds1', sal(5000)),
    existing('2014-01-01', 'u', 'ds1', sal(1001)),
    upgrade('2014-06-01', 'u', evidence),
    publish('2014-07-01', { plan: 'ds1-ettvp', monthly: '200.00' }),
  ];

  test.each([
    ['a longer term keeps', 8, lengthen('2015-01-01', 10), 6001, 'rate-increase'],
    ['an extension keeps', 10, extend('2017-01-01'), 6001, 'rate-increase'],
    ['a renewal drops', 8, renew('2015-01-01', 10), 4000, undefined],
  ])('%s the level credit and the waiver', (_, termYears, event, level, waived) => {
    const on = `${event.effectiveOn.slice(0, 4)}-06-01`;
    const ledger = billed(on, history(termYears), event, cancel(on));
    expect(ledger.details('plan-changed', 'level').at(-1)).toEqual([on, level]);
    expect(ledger.details('termination-liability', 'waived')).toEqual([[on, waived]]);
  });
});
