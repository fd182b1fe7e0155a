import { add, billed, change, commit, existing, extend, move, publish, renew, sal } from './given.js';
import { ds1, entrance, months, opp, START, termination } from './opp.given.js';

const standard = (on, amounts, fields?) =>
  publish(on, { plan: 'month-to-month', service: 'ds1', element: 'channel-termination', ...amounts }, fields);
const oppRate = (on, amounts, fields?) => publish(on, { plan: 'opp', service: 'ds1', ...amounts }, fields);
const mileage = (miles) => ({ element: 'channel-mileage', zone: 1, miles });

describe('terms, 2.11.1.1(A)', () => {
  test.each([
    [1, '142.50'],
    [3, '127.50'],
    [5, '112.50'],
  ])('%i years bill %s', (years, rate) => {
    expect(billed('2015-01-31', opp(years), ds1()).month('2015-01')).toBe(rate);
  });

  test.each([2, 4, 7])('%i years are not offered', (years) => {
    expect(billed(START, opp(years)).rejections()).toEqual([[START, 'term-not-offered']]);
  });

  test.each([
    ['switched-ds3', 1, entrance],
    ['multichannel-video', 1, { element: 'repeater' }],
    ['multichannel-video', 5, { element: 'repeater' }],
    ['switched-voice', 3, { element: 'entrance-facility-2-wire' }],
    ['broadcast-video', 3, { element: 'channel-mileage', miles: 1 }],
    ['ds1c', 3, termination()],
    ['ds2', 3, termination()],
    ['ds4', 3, termination()],
  ])('%s is not offered for %i years, and goes month-to-month', (service, years, element) => {
    const ledger = billed('2015-01-31', opp(years), existing(START, 'c', service, element));
    expect(ledger.rejections()).toEqual([[START, 'term-not-offered']]);
    expect([...ledger.of('monthly-charge'), ...ledger.of('unrated')].map(({ planId }) => planId)).toEqual([null]);
  });

  test('there is no commitment, review or extension', () => {
    const ledger = billed('2017-06-01', opp(3), ds1(), commit('2015-02-01', 5), extend('2015-03-01'));
    expect(ledger.rejections()).toEqual([
      ['2015-02-01', 'not-applicable'],
      ['2015-03-01', 'not-applicable'],
    ]);
    expect(ledger.of('annual-review')).toEqual([]);
  });

  test('an element with no OPP rate bills its protected month-to-month rate', () => {
    const video = existing(START, 'c', 'multichannel-video', [
      { element: 'first-four-channels' },
      { element: 'repeater' },
    ]);
    const rate = (on, monthly) => publish(on, { plan: 'month-to-month', element: 'first-four-channels', monthly });
    const ledger = billed('2015-03-31', opp(3), video, rate('2015-02-01', '1100.00'), rate('2015-03-01', '900.00'));
    expect(months(ledger, '2015-01', '2015-02', '2015-03')).toEqual(['1460.00', '1460.00', '1360.00']);
  });

  test('a circuit with no rate joins unrated, until one is published', () => {
    const rate = publish('2015-02-01', { plan: 'opp', service: 'dds-56', monthly: '80.00' });
    const ledger = billed('2015-02-28', opp(3), existing(START, 'c', 'dds-56', termination()), rate);
    expect(ledger.rejections()).toEqual([]);
    expect(ledger.amounts('unrated', { planId: 'p' })).toEqual([['2015-01-31', null]]);
    expect(ledger.amounts('monthly-charge')).toEqual([['2015-02-28', '80.00']]);
  });

  test('a circuit may change to an element with no rate', () => {
    const ledger = billed('2015-02-28', opp(3), ds1(), change('2015-02-01', 'c', { element: 'channel-termination' }));
    expect(ledger.rejections()).toEqual([]);
    expect(ledger.amounts('unrated')).toEqual([['2015-02-28', null]]);
  });
});

describe('joining, 2.11.1.1(E)', () => {
  test('a day late, a new circuit goes month-to-month and a move is rejected', () => {
    const ledger = billed(
      '2015-02-28',
      opp(3),
      add('2015-01-02', 'c', 'ds1', termination()),
      move('2015-01-03', 'c', 'p'),
    );
    expect(ledger.rejections()).toEqual([
      ['2015-01-02', 'plan-closed'],
      ['2015-01-03', 'plan-closed'],
    ]);
    expect(ledger.month('2015-02')).toBe('150.00');
  });

  test('a circuit of another tariff cannot join', () => {
    expect(billed(START, opp(3), existing(START, 'c', 'ds1', sal())).rejections()).toEqual([[START, 'wrong-tariff']]);
  });

  test.each([
    [1, [[START, '1250.00']]],
    [3, [[START, '1000.00']]],
    [5, []],
  ])('a new DS3 pays the installation rate for %i years', (years, charges) => {
    expect(billed(START, opp(years), add(START, 'c', 'ds3', termination())).amounts('nonrecurring-charge')).toEqual(
      charges,
    );
  });
});

describe('rate protection, 2.11.1.1(A)', () => {
  test('a decrease applies, and no later increase undoes it', () => {
    const rates = [
      oppRate('2015-02-01', { monthly: '140.00' }),
      oppRate('2015-03-01', { monthly: '120.00' }),
      oppRate('2015-04-01', { monthly: '125.00' }, { cause: 'fcc' }),
    ];
    const ledger = billed('2015-04-30', opp(3), ds1(), rates);
    expect(months(ledger, '2015-02', '2015-03', '2015-04')).toEqual(['127.50', '120.00', '120.00']);
  });

  test('each amount is protected alone: $51 + 10 miles x $10', () => {
    const rate = oppRate('2015-02-01', { monthly: '70.00', perMile: '10.00' });
    expect(billed('2015-02-28', opp(3), existing(START, 'c', 'ds1', mileage(10)), rate).month('2015-02')).toBe(
      '151.00',
    );
  });

  test('a zone restructure applies, and is protected from then on', () => {
    const rates = [
      oppRate('2015-02-01', { monthly: '140.00' }, { cause: 'zone-restructure' }),
      oppRate('2015-03-01', { monthly: '145.00' }),
    ];
    expect(months(billed('2015-03-31', opp(3), ds1(), rates), '2015-02', '2015-03')).toEqual(['140.00', '140.00']);
  });

  test('a restructure of another zone lets no earlier increase through', () => {
    const rates = [
      oppRate('2015-02-01', { monthly: '140.00' }),
      oppRate('2015-03-01', { zone: 2, monthly: '145.00' }, { cause: 'zone-restructure' }),
    ];
    expect(billed('2015-03-31', opp(3), ds1(), rates).month('2015-03')).toBe('127.50');
  });

  test('a nonrecurring rate is not protected', () => {
    const rate = oppRate('2015-02-01', { monthly: '140.00', nonrecurring: '700.00' });
    const ledger = billed('2015-03-31', opp(3), ds1(), rate, change('2015-03-01', 'c', termination(2)));
    expect(ledger.amounts('nonrecurring-charge')).toEqual([['2015-03-01', '700.00']]);
    expect(ledger.month('2015-03')).toBe('255.00');
  });

  test('a new term starts at the rates of its first day', () => {
    const ledger = billed(
      '2016-01-31',
      opp(1),
      ds1(),
      oppRate('2015-06-01', { monthly: '160.00' }),
      renew('2016-01-01', 1),
    );
    expect(months(ledger, '2015-12', '2016-01')).toEqual(['142.50', '160.00']);
  });
});

describe('derived rates, 2.11.1.1(A)(2)', () => {
  test.each([
    [1, '95.10'],
    [3, '85.09'],
    [5, '75.08'],
  ])('$100.10 month-to-month is, for %i years, %s', (years, rate) => {
    expect(
      billed('2015-02-28', opp(years), ds1(), standard('2015-02-01', { monthly: '100.10' })).month('2015-02'),
    ).toBe(rate);
  });

  test.each([
    ['switched-ds1', { element: 'direct-trunked-transport', zone: 1, miles: 10 }, '67.15'],
    ['ds1', mileage(10), '85.00'],
    ['ds3', mileage(10), '950.00'],
  ])('$4 a mile month-to-month leaves 10 miles of %s at the rate its service allows', (service, element, amount) => {
    const rate = publish('2015-02-01', { plan: 'month-to-month', perMile: '4.00' });
    expect(billed('2015-02-28', opp(3), existing(START, 'c', service, element), rate).month('2015-02')).toBe(amount);
  });
});
