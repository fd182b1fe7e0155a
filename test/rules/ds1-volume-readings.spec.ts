import {
  billed,
  cancel,
  choose,
  commit,
  disconnect,
  enroll,
  existing,
  extend,
  lengthen,
  noticeReceived,
  publish,
  renew,
  sal,
} from './given.js';

// Oregon, Secondary. A 3-year TVP: $181.58 from 2 SALs, $172.19 from 61. An ETTVP from 4,000: $120.00 for 8 years, $119.00 for 10.
const START = '2015-01-01';
const END = '2015-07-01';
const sals = (quantity, id = 'c', keys?) => existing(START, id, 'ds1', sal(quantity, keys));
const tvp = (commitment, count = commitment, termYears = 3) => [
  enroll(START, 'ds1-tvp', termYears, { commitment }),
  sals(count),
];
const ettvp = (termYears, count = 4000) => [enroll(START, 'ds1-ettvp', termYears, { commitment: 4000 }), sals(count)];
const rate = (on, monthly, keys?, fields?) => publish(on, { plan: 'ds1-tvp', state: 'OR', monthly, ...keys }, fields);
const liability = (ledger) =>
  ledger.of('termination-liability').map(({ amount, readings }) => [amount, readings.at(-1)]);
const changes = (ledger) => ledger.details('plan-changed', 'reason', 'commitment').slice(1);
const lastTerm = (ledger) => {
  const { details, readings } = ledger.of('plan-changed').at(-1);
  return [details.termStart, details.termEnd, readings.at(-1)];
};

test.each([
  ['a TVP', tvp(10, 4), END, ['3922.13', 'in-service-base']], // $181.58 x 4 x 5.4
  ['a TVP', tvp(10, 4), '2015-07-02', ['9805.32', 'committed-base']], // $181.58 x 10 x 5.4
  ['an ETTVP', ettvp(8, 3000), END, ['9720000.00', 'in-service-base']], // $120.00 x 3,000 x 27
])('in-service-base on %s, case %#', (_, plan, chosenOn, expected) => {
  expect(liability(billed(END, plan, choose(chosenOn, 'in-service-base'), cancel(END)))).toEqual([expected]);
});

describe('waiver-while-raised', () => {
  const raised = rate('2015-02-01', '200.00');

  test.each([
    ['a cent above the old rate', [rate('2015-03-01', '181.59')], '0.00'],
    ['back at the old rate', [rate('2015-03-01', '181.58')], '1961.06'],
    [
      'below the second increase, but above the first',
      [rate('2015-03-01', '210.00'), rate('2015-04-01', '190.00')],
      '0.00',
    ],
    // $360.00 x 5.4
    [
      'raised again, but still below the old rate',
      [rate('2015-03-01', '170.00'), rate('2015-04-01', '180.00')],
      '1944.00',
    ],
    // At level 61 the old rate was $172.19.
    ['above the old rate of a new level', [rate('2015-03-01', '175.00'), commit('2015-04-01', 61)], '0.00'],
    // ($400.00 + $1.00) x 5.4
    [
      'outweighed by a cut in another state',
      [sals(1, 'w', { state: 'WA' }), rate('2015-03-01', '1.00', { state: 'WA' })],
      '2165.40',
    ],
    // ($363.16 + $900.00) x 5.4
    [
      'back, beside a SAL that had no rate',
      [
        rate('2015-03-01', '181.58'),
        rate('2015-03-01', '900.00', { state: 'NY' }),
        existing('2015-03-01', 'n', 'ds1', sal(1, { state: 'NY' })),
      ],
      '6821.06',
    ],
  ])('%s', (_, events, amount) => {
    const ledger = billed(END, tvp(2), raised, events, choose(END, 'waiver-while-raised'), cancel(END));
    expect(liability(ledger)).toEqual([[amount, 'waiver-while-raised']]);
  });

  test.each([
    [['waiver-while-raised'], '2160.00', 'waiver-while-raised'], // $200.00 x 2 x 5.4
    [[], '0.00', 'waiver-lasts'],
  ])('an empty plan under %j owes %s', (chosen, amount, reading) => {
    const everywhere = publish('2015-02-01', { plan: 'ds1-tvp', monthly: '200.00' });
    const ledger = billed(
      END,
      tvp(2),
      everywhere,
      disconnect('2015-03-01', 'c'),
      choose(START, ...chosen),
      cancel(END),
    );
    expect(liability(ledger)).toEqual([[amount, reading]]);
  });

  test('a renewed term compares with the day before its own first increase', () => {
    const rates = [rate('2015-02-01', '250.00'), rate('2016-01-15', '300.00'), rate('2016-04-01', '250.00')];
    const ledger = billed(
      '2016-07-01',
      tvp(2, 2, 1),
      rates,
      choose(START, 'waiver-while-raised'),
      cancel('2016-07-01'),
    );
    expect(liability(ledger)).toEqual([['1500.00', 'waiver-while-raised']]); // $500.00 x 50% x 6
  });
});

describe('the end of grace', () => {
  const extended = [ettvp(10), extend('2025-01-01')];

  test.each([
    [[], ['2027-01-01', '2037-01-01', 'renew-ten-years']],
    [['renewal-after-grace'], ['2027-03-02', '2037-03-02', 'renew-ten-years']],
    [['renew-extension'], [START, '2029-01-01', 'renew-extension']],
    [
      ['renew-extension', 'renewal-after-grace'],
      [START, '2029-01-01', 'renew-extension'],
    ],
  ])('after an extension, under %j', (chosen, term) => {
    expect(lastTerm(billed('2027-03-02', extended, choose('2027-03-02', ...chosen)))).toEqual(term);
  });

  test('renew-extension does not reach a plan that was never extended', () => {
    const ledger = billed('2025-03-02', ettvp(10), choose(START, 'renew-extension'));
    expect(lastTerm(ledger)).toEqual(['2025-01-01', '2035-01-01', 'renewal-start']);
  });

  test('renewal-after-grace moves the anniversary, and keeps an increase made in grace', () => {
    const events = [tvp(2, 2, 1), choose(START, 'renewal-after-grace'), rate('2016-01-01', '300.00')];
    expect(lastTerm(billed('2016-03-01', events))).toEqual(['2016-03-01', '2017-03-01', 'renewal-after-grace']);
    expect(billed('2017-03-01', events).details('annual-review')).toEqual([['2016-01-01'], ['2017-03-01']]);
    expect(liability(billed('2016-07-01', events, cancel('2016-07-01')))).toEqual([['0.00', 'waiver-lasts']]);
  });
});

test.each([lengthen('2016-10-01', 8), renew('2016-10-01', 8)])(
  'tisc-last-term reaches a conversion by $type',
  (event) => {
    const events = [tvp(4000, 4000, 1), event];
    expect(lastTerm(billed('2016-10-01', events))).toEqual([START, '2023-01-01', 'tisc-run']);
    expect(lastTerm(billed('2016-10-01', events, choose(START, 'tisc-last-term')))).toEqual([
      '2016-01-01',
      '2024-01-01',
      'tisc-last-term',
    ]);
  },
);

test.each([
  ['silence at 97', 97, [], [['2016-01-31', 'shortfall', 97]]],
  ['silence at 100', 100, [], []],
  ['an answer', 97, [commit('2016-01-31', 100)], [['2016-01-31', 'commitment-confirmed', 100]]],
  ['a choice undone on the last day', 97, [choose('2016-01-31')], []],
  ['a window that never ends', 97, [choose('2016-01-01', 'allowance-resets', 'window-from-receipt')], []],
])('allowance-resets, with %s', (_, count, events, expected) => {
  expect(changes(billed('2016-12-31', tvp(100, count), choose(START, 'allowance-resets'), events))).toEqual(expected);
});

describe('window-from-receipt', () => {
  const chosen = choose('2016-01-01', 'window-from-receipt');

  test.each([
    ['with no notice, growth is never committed', [chosen], []],
    ['the choice at the review lasts', [chosen, choose('2016-01-02')], []],
    [
      'a later choice does not reach the window',
      [choose('2016-01-02', 'window-from-receipt')],
      [['2016-01-31', 'growth', 12]],
    ],
    ['a notice ends it', [chosen, noticeReceived('2016-01-01', '2016-02-01')], [['2016-03-02', 'growth', 12]]],
  ])('%s', (_, events, expected) => {
    expect(changes(billed('2017-01-01', tvp(10, 12), events))).toEqual(expected);
  });

  test('a decrease is taken until the review at expiry', () => {
    const ledger = billed('2018-01-01', tvp(10), chosen, commit('2017-12-31', 9), commit('2018-01-01', 8));
    expect(ledger.of('commitment-reduction')).toMatchObject([{ amount: '726.32', readings: ['window-from-receipt'] }]);
    expect(ledger.rejections()).toEqual([['2018-01-01', 'no-open-window']]);
  });

  test.each([
    ['ds1-tpp', { commitment: 30, states: ['CA'] }, []],
    ['ds3-tvp', { commitment: 30 }, [['2016-09-01', 'no-open-window']]],
  ])('a decrease in September on a %s', (plan, fields, rejections) => {
    const count =
      plan === 'ds1-tpp'
        ? existing(START, 'c', 'ds1', { element: 'circuit-termination', state: 'CA', quantity: 30 })
        : [];
    const ledger = billed('2016-09-01', enroll(START, plan, 3, fields), count, chosen, commit('2016-09-01', 26));
    expect(ledger.rejections()).toEqual(rejections);
  });
});
