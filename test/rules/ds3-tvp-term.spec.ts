import { BARE, changes, liability, reprice, reviews, sals, tvp } from './ds3-tvp.given.js';
import { billed, cancel, renew, upgrade } from './given.js';

// Twenty SALs cost $19,800 a month on 5 or 7 years (15%: $2,970), and $20,500 on 3 (15%: $3,075).
const fiveYears = [tvp(5, 20), sals(20)];
const tisc = (establishedOn) => ({ tisc: { circuitId: 'c', establishedOn } });

describe('termination, 5.6.19(K)', () => {
  test.each([
    ['2015-07-01', '261360.00'],
    ['2015-07-02', '241560.00'],
    ['2016-01-01', '142560.00'],
    ['2019-12-01', '2970.00'],
  ])('on %s', (on, amount) => {
    expect(liability(billed(on, fiveYears, cancel(on)))).toEqual([[on, amount]]);
  });

  test.each([
    ['2015-07-01', {}, '261360.00'], // $19,800 x 6 + $2,970 x 48
    ['2015-07-02', {}, '260700.00'], // $19,800 x 179/30 + $2,970 x 48
    ['2019-12-16', {}, '1485.00'], // $2,970 x 15/30
    ['2018-12-16', tisc('2011-01-01'), '1485.00'],
    ['2019-01-16', tisc('2011-01-01'), '0.00'],
  ])('exact-months counts the days used, on %s with %j', (on, credit, amount) => {
    const chosen = { type: 'readings.chosen', effectiveOn: on, readings: ['exact-months'] };
    expect(billed(on, chosen, tvp(5, 20, credit), sals(20), cancel(on)).of('termination-liability')).toMatchObject([
      { amount, readings: ['exact-months', 'thirty-day-month'] },
    ]);
  });

  test('is priced on the SALs in service, not the commitment', () => {
    expect(liability(billed('2019-12-01', tvp(5, 20), sals(10), cancel('2019-12-01')))).toEqual([
      ['2019-12-01', '1485.00'],
    ]);
  });

  test.each([
    [5, '2013-01-02', '106920.00'],
    [5, '2013-01-01', '89100.00'],
    [5, '2012-01-01', '89100.00'],
    [5, '2011-12-30', '71280.00'],
    [3, '2011-01-01', '18450.00'],
    [7, '2011-01-01', '142560.00'],
  ])('TISC on %i years for a circuit of %s', (years, established, amount) => {
    expect(liability(billed('2017-01-01', tvp(years, 20, tisc(established)), sals(20), cancel('2017-01-01')))).toEqual([
      ['2017-01-01', amount],
    ]);
  });

  test("the tariff's example: the 36th month of 60, with 12 of TISC", () => {
    expect(liability(billed('2017-12-15', tvp(5, 20, tisc('2011-01-01')), sals(20), cancel('2017-12-15')))).toEqual([
      ['2017-12-15', '35640.00'],
    ]);
  });
});

describe('rate increase, 5.6.19(L)', () => {
  test.each([
    ['1069.20', 'company', '2017-01-31', undefined, '0.00'],
    ['1069.19', 'company', '2017-01-31', undefined, '112264.95'],
    ['1069.20', 'fcc', '2017-01-31', undefined, '112266.00'],
    ['1069.20', 'company', '2017-02-01', undefined, '112266.00'],
    ['1069.20', 'company', '2017-02-01', '2017-01-31', '0.00'],
    ['1069.20', 'company', '2017-02-01', '2016-12-31', '112266.00'],
  ])('to %s by %s, cancelled %s with notice %s', (rate, cause, on, noticeOn, amount) => {
    expect(liability(billed(on, fiveYears, reprice('2017-01-01', rate, { cause }), cancel(on, { noticeOn })))).toEqual([
      [on, amount],
    ]);
  });

  test('of a type not on the plan waives nothing', () => {
    const ledger = billed(
      '2017-01-01',
      tvp(5, 20),
      sals(20, 'c', { keys: BARE }),
      reprice('2017-01-01', '2000.00'),
      cancel('2017-01-01'),
    );
    expect(liability(ledger)).toEqual([['2017-01-01', '85536.00']]);
  });

  test('says what the liability would have been: 15% x 20 x $1,069.20 x 36', () => {
    const ledger = billed('2017-01-01', fiveYears, reprice('2016-12-15', '1069.20'), cancel('2017-01-01'));
    expect(ledger.details('termination-liability', 'waived', 'wouldHaveBeen')).toEqual([
      ['2017-01-01', 'rate-increase', '115473.60'],
    ]);
  });

  test('covers a shorter term', () => {
    expect(
      liability(billed('2017-01-10', fiveYears, reprice('2017-01-01', '1069.20'), renew('2017-01-10', 3))),
    ).toEqual([['2017-01-10', '0.00']]);
  });
});

describe('a new term, 5.6.19(H)', () => {
  const on = '2017-01-01';

  test.each([
    [5, {}, [], []],
    [7, { cTiscMonths: 24 }, [], []],
    [7, { cTiscMonths: 25 }, [], [[on, 'credit-not-allowed']]],
    [3, { cTiscMonths: 1 }, [], [[on, 'credit-not-allowed']]],
    [5, { commitment: 20 }, [], [[on, 'decrease-not-allowed']]],
    [3, { commitment: 20 }, [[on, '106920.00']], []],
  ])('of %i years with %j', (years, fields, owed, rejections) => {
    const ledger = billed(on, tvp(5, 21), sals(20), renew(on, years, fields));
    expect([liability(ledger), ledger.rejections()]).toEqual([owed, rejections]);
  });

  test.each([
    [{ cTiscMonths: 12 }, '35640.00'],
    [{ cTiscMonths: 6, ...tisc('2011-01-01') }, '17820.00'],
    [{}, '71280.00'],
  ])('has only its own credits: %j', (fields, amount) => {
    const ledger = billed(
      '2020-01-01',
      tvp(5, 20, tisc('2011-01-01')),
      sals(20),
      renew(on, 5, fields),
      cancel('2020-01-01'),
    );
    expect(liability(ledger)).toEqual([['2020-01-01', amount]]);
  });
});

describe('expiry, 5.6.19(I)', () => {
  const threeYears = [tvp(3, 20), sals(20)];

  test('renews after 60 days of grace', () => {
    const ledger = billed('2018-03-02', threeYears);
    expect(changes(ledger)).toEqual([
      ['2018-01-01', 'expired', 20],
      ['2018-03-02', 'renewed-automatically', 20],
    ]);
    expect(ledger.details('notice', 'code', 'deadline')).toEqual([['2018-01-01', 'term-expired', '2018-03-02']]);
    expect(ledger.month('2018-02')).toBe('20500.00');
  });

  test.each([
    ['2018-03-02', []],
    ['2018-03-03', [['2018-03-03', '258300.00']]],
  ])('cancelling on %s', (on, owed) => {
    expect(liability(billed(on, threeYears, cancel(on)))).toEqual(owed);
  });

  test('a renewal in grace has no C-TISC', () => {
    expect(billed('2018-01-10', threeYears, renew('2018-01-10', 5, { cTiscMonths: 1 })).rejections()).toEqual([
      ['2018-01-10', 'credit-not-allowed'],
    ]);
  });

  test('a rate increase in grace belongs to the renewed term', () => {
    expect(liability(billed('2018-03-10', threeYears, reprice('2018-02-20', '1107.00'), cancel('2018-03-10')))).toEqual(
      [['2018-03-10', '0.00']],
    );
  });
});

describe('from one term to the next, 5.6.19(I), (J)(4)', () => {
  const plan = [tvp(3, 20), sals(15), sals(5, 'u')];
  const qualified = (on) =>
    upgrade(on, 'u', {
      to: 'optical',
      noticeOn: on,
      installDueOn: on,
      sameCarrier: true,
      sameLocations: true,
      orderedTogether: true,
      disconnectPon: 'D',
      termMonths: 36,
      ds3Equivalents: 12,
    });

  test.each([
    ['in the old term is dropped', [qualified('2017-12-01')], '2019-01-01', 'shortfall'],
    ['in grace goes to the automatically renewed term', [qualified('2018-01-10')], '2019-01-01', 'met'],
    ['in grace is dropped by a renewal', [qualified('2018-01-10'), renew('2018-02-01', 3)], '2019-02-01', 'shortfall'],
  ])('the credit of an upgrade %s', (_, events, reviewOn, verdict) => {
    expect(
      reviews(billed('2019-02-01', plan, events))
        .slice(2)
        .map(([date, found]) => [date, found]),
    ).toEqual([
      ['2018-01-01', 'met'],
      [reviewOn, verdict],
    ]);
  });

  test('a renewal in grace may lower the commitment, free', () => {
    const ledger = billed('2018-02-01', tvp(3, 50), sals(50), renew('2018-02-01', 3, { commitment: 20 }));
    expect(changes(ledger)).toEqual([
      ['2018-01-01', 'expired', 50],
      ['2018-02-01', 'renewed', 20],
    ]);
    expect(liability(ledger)).toEqual([]);
  });
});

describe('enrollment, 5.6.19(B)(1)(a), (D)(1)', () => {
  test.each([
    ['2014-12-02', []],
    ['2014-12-01', [['2015-01-01', 'enrollment-date']]],
  ])('a request received on %s', (receivedOn, rejections) => {
    expect(billed('2015-01-01', tvp(3, 20, { receivedOn })).rejections()).toEqual(rejections);
  });

  test('another kind of DS3 that names the plan goes into service without it', () => {
    const ledger = billed('2015-01-31', tvp(3, 20), { ...sals(1), service: 'ds3-other', planId: 'p' });
    expect(ledger.rejections()).toEqual([['2015-01-01', 'wrong-tariff']]);
    expect(ledger.of('unrated').map(({ planId }) => planId)).toEqual([null]);
  });
});
