import { changes, ends, held, START, tpp } from './ds1-tpp-given.js';
import { add, billed, cancel, change, commit, disconnect, lengthen, move, publish, renew, upgrade } from './given.js';

// Every state: $185 for 1 year, $180 for 2, $175 for 3, $170 for 5; $450 to install.
const EXPIRY = '2018-01-01';
const full = [tpp(3, 100), held(100)];
const rate = (on, monthly) => publish(on, { plan: 'ds1-tpp', monthly });
const liability = (ledger) => ledger.amounts('termination-liability');

describe('enrollment, 7.2.1(G)(3), (5), (7)', () => {
  test.each([
    [1, 25],
    [2, 50],
    [4, 100],
    [5, 125],
    [6, 125],
  ])('%i states need %i terminations', (count, base) => {
    const states = ['AZ', 'CA', 'IL', 'IN', 'NV', 'NC'].slice(0, count);
    expect(billed(START, tpp(3, base, { states })).rejections()).toEqual([]);
    expect(billed(START, tpp(3, base - 1, { states })).rejections()).toEqual([[START, 'commitment-too-low']]);
  });

  test.each([
    ['term-not-offered', [tpp(4, 25)]],
    ['states-required', [tpp(3, 25, { states: undefined })]],
    ['commitment-required', [tpp(3, undefined)]],
    ['state-not-served', [tpp(3, 25, { states: ['OR'] })]],
    ['term-length-taken', [tpp(3, 25), tpp(3, 25, { planId: 'q', states: ['NV'] })]],
    ['state-not-covered', [tpp(3, 25), held(1, 'c', 'NV')]],
    ['state-not-covered', [full, change(START, 'c', ends(100, 'NV'))]],
    ['not-applicable', [full, lengthen(START, 5)]],
  ])('rejects with %s', (code, events) => {
    expect(billed(START, events).rejections()).toEqual([[START, code]]);
  });

  test('a published rate makes a state served', () => {
    const oregon = publish(START, { plan: 'ds1-tpp', state: 'OR', monthly: '190.00', nonrecurring: '450.00' });
    expect(billed('2015-01-31', oregon, tpp(3, 25, { states: ['OR'] }), held(2, 'c', 'OR')).month('2015-01')).toBe(
      '380.00',
    );
  });
});

describe('rates, 7.2.1(G)(1), (2), (9)', () => {
  test.each([
    [1, '370.00'],
    [2, '360.00'],
    [3, '350.00'],
    [5, '340.00'],
  ])('two terminations on a %i-year term bill %s', (years, amount) => {
    expect(billed('2015-01-31', tpp(years, 25), held(2)).month('2015-01')).toBe(amount);
  });

  test('only a new circuit pays to be installed', () => {
    const converted = [add(START, 'm', 'ds1', ends(2), { planId: undefined }), move('2015-02-01', 'm', 'p')];
    const ledger = billed('2015-03-01', full, converted, add('2015-03-01', 'n', 'ds1', ends(2)));
    expect(ledger.amounts('nonrecurring-charge')).toEqual([['2015-03-01', '900.00']]);
  });

  test('decreases pass through, and increases wait for the next term', () => {
    const rates = [rate('2015-02-01', '200.00'), rate('2015-03-16', '160.00'), rate('2015-05-01', '170.00')];
    const ledger = billed('2015-06-30', tpp(3, 25), held(1), rates, renew('2015-06-01', 3));
    const months = ['2015-02', '2015-03', '2015-05', '2015-06'].map((period) => ledger.month(period));
    expect(months).toEqual(['175.00', '167.50', '160.00', '170.00']);
  });

  test('a takeover is protected only from its own day', () => {
    const plan = tpp(3, 25, { termStart: '2014-01-01' });
    expect(billed('2015-01-31', rate('2014-06-01', '200.00'), plan, held(1)).month('2015-01')).toBe('200.00');
  });
});

describe('upgrades, 7.2.1(G)(12)', () => {
  test.each([
    [{ noticeOn: '2015-06-01', termMonths: 31 }, []],
    [{ noticeOn: '2015-06-01', termMonths: 30 }, ['term-length']],
    [{ termMonths: 31 }, ['notice']],
    [{}, ['notice', 'term-length']],
  ])('with 30 months left, %j fails %j', (evidence, failed) => {
    const on = '2015-07-01';
    const ledger = billed(on, tpp(3, 100), held(90), held(10, 'u'), upgrade(on, 'u', { to: 'ds3', ...evidence }));
    expect(ledger.details('upgrade-review', 'failed')).toEqual([[on, failed]]);
    expect(changes(ledger)).toEqual(failed.length ? [] : [[on, 'upgrade-credit', 90]]);
    expect(ledger.amounts('commitment-reduction')).toEqual([]);
  });
});

describe('termination, 7.2.1(G)(8), (10)', () => {
  test.each([
    ['2015-07-01', '122500.00'], // 100 x $175 x (4 + 3)
    ['2015-12-31', '112000.00'], // 100 x $175 x (4 + 2.4)
    ['2016-01-01', '49000.00'], // 100 x $175 x (0.4 + 2.4)
    ['2016-07-16', '37625.00'], // 100 x $175 x (0.4 + 1.75)
  ])('cancelling on %s costs %s', (on, amount) => {
    expect(liability(billed(on, full, cancel(on)))).toEqual([[on, amount]]);
  });

  test.each([
    ['a cancellation', cancel('2016-01-01')],
    ['a shorter term', renew('2016-01-01', 1)],
  ])('tpp-no-termination waives %s from the day it is chosen', (_what, leaving) => {
    const owed = (effectiveOn) =>
      billed('2016-01-02', full, leaving, {
        type: 'readings.chosen',
        effectiveOn,
        readings: ['tpp-no-termination'],
      }).of('termination-liability');
    expect(owed('2016-01-01')).toMatchObject([
      {
        amount: '0.00',
        readings: ['tpp-no-termination'],
        details: { waived: 'no-filed-formula', wouldHaveBeen: '49000.00' },
      },
    ]);
    expect(owed('2016-01-02')).toMatchObject([
      { amount: '49000.00', readings: expect.arrayContaining(['tpp-termination']) },
    ]);
  });

  test('is priced on the commitment of that day, whatever is in service', () => {
    const on = '2015-07-01';
    const ledger = billed(on, full, disconnect('2015-03-01', 'c'), commit(on, 110), cancel(on));
    expect(liability(ledger)).toEqual([[on, '134750.00']]);
  });

  test.each([
    [1, [['2016-01-01', '49000.00']]],
    [2, []],
  ])('a new %i-year term with 24 months left', (years, owed) => {
    const ledger = billed('2016-01-01', full, renew('2016-01-01', years));
    expect(liability(ledger)).toEqual(owed);
    expect(changes(ledger)).toEqual([['2016-01-01', 'renewed', 100]]);
  });
});

describe('expiry and renewal, 7.2.1(G)(11)', () => {
  test('the plan bills one more month, then ends', () => {
    const ledger = billed('2018-02-28', full);
    expect(ledger.details('notice', 'code')).toEqual([[EXPIRY, 'term-expired']]);
    expect(ledger.details('plan-changed', 'status').slice(1)).toEqual([
      [EXPIRY, 'grace'],
      ['2018-02-01', 'ended'],
    ]);
    expect([ledger.month('2018-01'), ledger.month('2018-02')]).toEqual(['17500.00', '0.00']);
  });

  test('cancelling in grace is free', () => {
    const ledger = billed('2018-01-20', full, cancel('2018-01-20'));
    expect(liability(ledger).filter(([, amount]) => amount !== '0.00')).toEqual([]);
    expect(changes(ledger).at(-1)).toEqual(['2018-01-20', 'cancelled', 100]);
  });

  test.each([
    ['2018-02-01', { commitment: 25 }, null],
    ['2018-02-02', {}, 'plan-ended'],
    ['2017-06-01', { commitment: 99 }, 'decrease-not-allowed'],
    [EXPIRY, { commitment: 24 }, 'commitment-too-low'],
    [EXPIRY, { states: ['NV'] }, 'state-not-covered'],
  ])('renewing on %s with %j: %s', (on, fields, code) => {
    expect(billed(on, full, renew(on, 3, fields)).rejections()).toEqual(code ? [[on, code]] : []);
  });

  test('a renewal cannot take the length of another running plan', () => {
    const ledger = billed('2015-06-01', full, tpp(5, 25, { planId: 'q' }), renew('2015-06-01', 5));
    expect(ledger.rejections()).toEqual([['2015-06-01', 'term-length-taken']]);
  });

  // The review counts 90. Each missing unit costs $175 x (0.4 + 2.4) = $490 if the first year's rate does not apply
  // again, and $1,120 if it does.
  test.each([
    [EXPIRY, {}, '2019-01-01', '3920.00'],
    ['2018-01-20', {}, '2019-01-20', '3920.00'],
    [EXPIRY, { commitment: 99 }, '2019-01-01', '7840.00'],
    [EXPIRY, { states: ['CA', 'NV'] }, '2019-01-01', '8960.00'],
    ['2017-12-01', {}, '2018-12-01', '8960.00'],
  ])('the first review after renewing on %s with %j', (on, fields, review, amount) => {
    const circuits = [held(90), held(10, 'x'), disconnect('2018-06-01', 'x')];
    expect(billed(review, tpp(3, 100), circuits, renew(on, 3, fields)).amounts('shortfall-penalty')).toEqual([
      [review, amount],
    ]);
  });
});
