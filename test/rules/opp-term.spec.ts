import { add, billed, cancel, disconnect, enroll, existing, lengthen, move, publish, renew } from './given.js';
import { ds1, ds3, entrance, liability, minimum, months, opp, START, termination } from './opp.given.js';

const standard = (on, monthly) => publish(on, { plan: 'month-to-month', service: 'ds1', monthly });
const terms = (ledger) => ledger.details('plan-changed', 'reason', 'status', 'termStart', 'termEnd').slice(1);

describe('a longer term, 2.11.1.1(F)', () => {
  test('is free, and starts next month at the rates then in force', () => {
    const ledger = billed('2015-07-31', opp(1), ds1(), standard('2015-03-01', '160.00'), lengthen('2015-06-01', 3));
    expect(months(ledger, '2015-06', '2015-07')).toEqual(['142.50', '136.00']);
    expect(terms(ledger)).toEqual([['2015-07-01', 'term-increased', 'active', '2015-07-01', '2018-07-01']]);
    expect(liability(ledger)).toEqual([]);
  });

  test('asked for in the last month, it outlives the old term', () => {
    const ledger = billed('2016-02-29', opp(1), ds1(), lengthen('2015-12-31', 3));
    expect(months(ledger, '2015-12', '2016-01', '2016-02')).toEqual(['142.50', '127.50', '127.50']);
    expect(ledger.rejections()).toEqual([]);
  });

  test('does not revive a plan cancelled meanwhile', () => {
    const ledger = billed('2015-07-31', opp(1), ds1(), lengthen('2015-06-01', 3), cancel('2015-06-16'));
    expect(ledger.month('2015-07')).toBe('150.00');
    expect(liability(ledger)).toEqual([['2015-06-16', '45.00', 2]]);
  });

  test.each([
    ['2015-06-01', 3, 'term-not-longer'],
    ['2015-06-01', 4, 'term-not-offered'],
    ['2018-01-01', 5, 'term-expired'],
  ])('on %s, to %i years: %s', (on, years, code) => {
    expect(billed(on, opp(3), ds1(), lengthen(on, years)).rejections()).toEqual([[on, code]]);
  });

  test.each([lengthen('2015-06-01', 5), renew('2015-06-01', 5)])(
    '$type needs a term that every circuit is offered',
    (event) => {
      const ledger = billed(
        '2015-07-31',
        opp(3),
        existing(START, 'c', 'multichannel-video', { element: 'repeater' }),
        event,
      );
      expect(ledger.rejections()).toEqual([['2015-06-01', 'term-not-offered']]);
    },
  );
});

describe('renewal, 2.11.1.1(E)(3)', () => {
  const on = '2016-01-01';
  const joining = add(on, 'd', 'ds1', termination());
  const owed = [[on, '180.00', 2]]; // ($142.50 - $127.50) x 12

  test.each([
    ['longer', 5, [], [], '112.50'],
    ['as long, with a new circuit', 3, [joining], [], '255.00'],
    ['as long, with a circuit moved on', 3, [ds1('d', { planId: undefined }), move(on, 'd', 'p')], [], '255.00'],
    ['as long, alone', 3, [], owed, '127.50'],
    ['shorter, even with a new circuit', 1, [joining], owed, '285.00'],
  ])('%s', (_name, years, events, due, charge) => {
    const ledger = billed('2016-01-31', opp(3), ds1(), renew(on, years), events);
    expect(liability(ledger)).toEqual(due);
    expect(ledger.month('2016-01')).toBe(charge);
    expect(ledger.rejections()).toEqual([]);
  });

  test('starts no new minimum period', () => {
    expect(minimum(billed('2016-02-01', opp(3), ds1(), renew(on, 5), disconnect('2016-02-01', 'c')))).toEqual([]);
  });
});

describe('expiry, 2.11.1.1(G)', () => {
  test('grace has no end: $2,600 extension for the DS3, $150 month-to-month for the DS1', () => {
    const ledger = billed('2019-01-31', opp(1), ds1(), ds3('d', 3));
    expect(months(ledger, '2015-12', '2016-01', '2019-01')).toEqual(['2442.50', '2750.00', '2750.00']);
    expect(terms(ledger)).toEqual([['2016-01-01', 'expired', 'grace', START, '2016-01-01']]);
    expect(ledger.details('notice', 'code')).toEqual([['2016-01-01', 'term-expired']]);
  });

  test('rates are no longer protected', () => {
    expect(billed('2016-02-29', opp(1), ds1(), standard('2016-02-01', '170.00')).month('2016-02')).toBe('170.00');
  });

  test.each([
    [renew('2018-02-01', 1), '142.50'],
    [cancel('2018-02-01'), '150.00'],
    [disconnect('2018-02-01', 'c', { noticeOn: '2018-02-01' }), '0.00'],
  ])('leaving or renewing is free and needs no notice (%#)', (event, charge) => {
    const ledger = billed('2018-03-31', opp(3), ds1(), event);
    expect(liability(ledger)).toEqual([]);
    expect(ledger.month('2018-02')).toBe(charge);
  });
});

describe('shared use, 2.11.1.1(H)', () => {
  const switched = (on, fields?) => add(on, 's', 'switched-ds1', entrance, { sharedWith: 'c', ...fields });
  const charges = (ledger) =>
    ledger.of('monthly-charge', { circuitId: 's' }).map(({ period, planId, amount }) => [period, planId, amount]);
  const unplanned = ds1('c', { planId: undefined });

  test("a switched circuit joins its facility's OPP at any time, and no other", () => {
    const ledger = billed('2015-02-28', opp(3), ds1(), switched('2015-02-01'));
    expect(charges(ledger)).toEqual([['2015-02', 'p', '51.00']]);
    expect(billed('2015-02-28', opp(3), unplanned, switched('2015-02-01')).rejections()).toEqual([
      ['2015-02-01', 'plan-closed'],
    ]);
  });

  test.each([
    [3, 'p', '51.00', []],
    [5, null, '60.00', [[START, 'shared-use-mismatch']]],
  ])('beside a facility on another OPP of %i years', (years, planId, amount, notices) => {
    const ledger = billed(
      '2015-01-31',
      opp(3),
      opp(years, { planId: 'q' }),
      switched(START),
      ds1('c', { planId: 'q' }),
    );
    expect(charges(ledger)).toEqual([['2015-01', planId, amount]]);
    expect(ledger.details('notice', 'code')).toEqual(notices);
  });

  test('the mismatch lasts from when the facility moves off until it is disconnected', () => {
    const ledger = billed(
      '2015-03-31',
      opp(3),
      ds1(),
      switched(START),
      move('2015-02-01', 'c', null),
      disconnect('2015-03-01', 'c'),
    );
    expect(charges(ledger)).toEqual([
      ['2015-01', 'p', '51.00'],
      ['2015-02', null, '60.00'],
      ['2015-03', 'p', '51.00'],
    ]);
    expect(ledger.details('notice', 'code')).toEqual([['2015-02-01', 'shared-use-mismatch']]);
  });

  test('sharedWith means nothing on a special access circuit', () => {
    const ledger = billed(
      '2015-02-28',
      opp(3),
      ds1(),
      add('2015-02-01', 'd', 'ds1', termination(), { sharedWith: 'c' }),
    );
    expect(ledger.rejections()).toEqual([['2015-02-01', 'plan-closed']]);
  });

  test('a facility in grace is still on its OPP', () => {
    const later = enroll('2015-07-01', 'opp', 1, { planId: 'q' });
    const ledger = billed('2016-02-29', opp(1), ds1(), later, switched('2015-07-01', { planId: 'q' }));
    expect(charges(ledger).at(-1)).toEqual(['2016-02', 'q', '57.00']);
  });

  test("a mismatch pays the OPP's installation, and liability on its month-to-month MRC", () => {
    const rate = publish(START, { plan: 'opp', service: 'switched-ds1', nonrecurring: '300.00' });
    const ledger = billed('2016-01-01', opp(3), rate, unplanned, switched(START), disconnect('2015-07-01', 's'));
    expect(ledger.amounts('nonrecurring-charge')).toEqual([[START, '300.00']]);
    expect(liability(ledger)).toEqual([['2015-07-01', '0.00', 2]]);
  });
});

describe('taking over a running OPP', () => {
  const takeover = opp(3, { termStart: '2014-07-01' });

  test('the term and the minimum period count from termStart', () => {
    const ledger = billed('2015-03-01', takeover, ds3(), disconnect('2015-03-01', 'c'));
    expect(ledger.rejections()).toEqual([]);
    expect(minimum(ledger)).toEqual([['2015-03-01', '4000.00']]);
    expect(liability(ledger)).toEqual([['2015-03-01', '11200.00', 2]]); // $1,400 x 8
  });

  test('rate protection starts on the day of the takeover', () => {
    expect(
      billed('2015-01-31', publish('2014-10-01', { plan: 'opp', monthly: '140.00' }), takeover, ds1()).month('2015-01'),
    ).toBe('140.00');
  });
});
