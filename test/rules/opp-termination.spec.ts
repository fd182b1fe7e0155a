import {
  add,
  billed,
  cancel,
  change,
  disconnect,
  enroll,
  existing,
  move,
  publish,
  rename,
  renew,
  upgrade,
} from './given.js';
import { ds1, ds3, entrance, liability, minimum, months, opp, START, termination } from './opp.given.js';

const END = '2020-02-01';

describe('minimum period, 2.10.2(B)', () => {
  test.each([
    ['ds1', termination(), '2015-03-16', '63.75', '2015-04-01'],
    ['switched-ds1', entrance, '2015-02-01', '102.00', '2015-04-01'],
    ['ds3', termination(), '2015-07-01', '6000.00', '2016-01-01'],
    ['switched-ds3', entrance, '2015-12-30', '40.00', '2016-01-01'],
  ])('%s, from the day it joins', (service, element, inside, charge, end) => {
    const leaving = (on) => minimum(billed(on, opp(3), existing(START, 'c', service, element), disconnect(on, 'c')));
    expect(leaving(inside)).toEqual([[inside, charge]]);
    expect(leaving(end)).toEqual([]);
  });

  test.each([
    ['ds1', '127.50'],
    ['fractional-ds1-128', '2805.00'],
  ])('a running 24 months is replaced only on a DS1 or DS3: %s owes %s', (service, charge) => {
    const circuit = add(START, 'c', service, termination(), { planId: undefined, minimumPeriodMonths: 24 });
    const ledger = billed('2015-03-01', opp(3), circuit, move(START, 'c', 'p'), disconnect('2015-03-01', 'c'));
    expect(minimum(ledger)).toEqual([['2015-03-01', charge]]);
  });

  test('unrecovered cost does not lower it', () => {
    const ledger = billed(END, opp(3), ds1(), disconnect('2015-02-01', 'c', { unrecoveredCost: '1.00' }));
    expect(minimum(ledger)).toEqual([['2015-02-01', '255.00']]);
  });

  test('a second OPP starts none', () => {
    const second = [enroll('2016-01-01', 'opp', 3, { planId: 'q' }), move('2016-01-01', 'c', 'q')];
    expect(minimum(billed(END, opp(1), ds1(), second, disconnect('2016-02-01', 'c')))).toEqual([]);
  });

  test("outlives a cancellation, at the plan's last rate", () => {
    const ledger = billed(END, opp(1), ds3(), cancel('2015-12-01'), disconnect('2015-12-16', 'c'));
    expect(liability(ledger)).toEqual([['2015-12-01', '1575.00', 1]]);
    expect(minimum(ledger)).toEqual([['2015-12-16', '1050.00']]);
  });
});

describe('notice, 2.11.1.1(B)', () => {
  const late = { noticeOn: '2015-06-16' };

  test.each([
    [undefined, '2015-07-01', '0.00', '135.00'],
    ['2015-06-01', '2015-07-01', '0.00', '135.00'],
    ['2015-06-02', '2015-07-02', '4.25', '157.50'],
  ])('a disconnect for 1 July, with notice on %s, takes effect on %s', (noticeOn, on, july, due) => {
    const ledger = billed(END, opp(3), ds1(), disconnect('2015-07-01', 'c', { noticeOn }));
    expect(liability(ledger)).toEqual([[on, due, 2]]);
    expect(ledger.month('2015-07')).toBe(july);
  });

  test('a cancellation waits too', () => {
    const ledger = billed('2015-08-31', opp(3), ds1(), cancel('2015-07-01', late));
    expect(liability(ledger)).toEqual([['2015-07-16', '157.50', 2]]);
    expect(months(ledger, '2015-07', '2015-08')).toEqual(['138.75', '150.00']);
  });

  test('notice that runs past the term leaves no liability', () => {
    const ledger = billed(END, opp(1), ds1(), disconnect('2015-12-16', 'c', { noticeOn: '2015-12-16' }));
    expect(liability(ledger)).toEqual([]);
    expect(months(ledger, '2015-12', '2016-01')).toEqual(['142.50', '75.00']);
  });

  test.each([upgrade('2015-07-01', 'c', { to: 'ds3', ...late }), move('2015-07-01', 'c', null)])(
    '$type does not wait',
    (event) => {
      expect(liability(billed(END, opp(3), ds1(), event))).toEqual([['2015-07-01', '135.00', 2]]);
    },
  );
});

describe('the lower option, 2.11.1.1(B)(1), (2)', () => {
  test.each([
    ['2015-02-01', '37.50', 2, '$37.50 x 1'],
    ['2015-12-30', '450.00', 2, '$37.50 x 12'],
    ['2016-01-01', '360.00', 2, '$30 x 12'],
    ['2016-01-02', '390.00', 2, '$30 x 13'],
    ['2017-12-30', '1080.00', 2, '$30 x 36'],
    ['2018-01-01', '540.00', 2, '$15 x 36'],
    ['2018-12-02', '720.00', 2, "$15 x 48, the tariff's example"],
    ['2018-12-16', '703.13', 1, '$112.50 x 50% x 12.5'],
    ['2019-12-30', '1.88', 1, '$112.50 x 50% x 1/30'],
  ])('a 5-year DS1 leaving on %s owes %s by option %i: %s', (on, amount, option) => {
    expect(liability(billed(END, opp(5), ds1(), disconnect(on, 'c')))).toEqual([[on, amount, option]]);
  });

  test('nothing is due on the day of expiry', () => {
    expect(liability(billed(END, opp(5), ds1(), disconnect('2020-01-01', 'c')))).toEqual([]);
  });

  test.each([
    ['ds3', 1, '2015-07-01', '0.00', 1, 'the minimum period covers the rest', termination()],
    ['ds3', 3, '2015-07-01', '8400.00', 2, '$1,400 x 6', termination()],
    ['ds3', 3, '2015-07-01', '4746.24', 2, 'month-to-month, not extension: $791.04 x 6', termination(1, 3)],
    ['ds3', 3, '2017-07-01', '4500.00', 1, '$1,000 x 75% x 6', termination()],
    ['ds3', 5, '2019-07-01', '3240.00', 1, '$900 x 60% x 6', termination()],
    ['switched-ds3', 3, '2016-01-01', '6690.00', 2, 'no 1-year term: $557.50 x 12', entrance],
    ['switched-ds3', 5, '2019-07-01', '3240.00', 1, '$900 x 60% x 6', entrance],
    ['inas-ds3', 3, '2015-07-01', '144480.00', 1, 'no option 2: $9,632 x 50% x 30', { element: 'access-link' }],
  ])(
    '%s for %i years, leaving on %s, owes %s by option %i: %s',
    (service, years, on, amount, option, _why, element) => {
      const ledger = billed(END, opp(years), existing(START, 'c', service, element), disconnect(on, 'c'));
      expect(liability(ledger)).toEqual([[on, amount, option]]);
    },
  );

  test.each([
    ['213.75', '427.50', 1],
    ['213.74', '427.44', 2],
  ])("a tie is option 1: that day's rate of %s gives %s", (monthly, amount, option) => {
    const rate = publish('2015-07-01', { plan: 'month-to-month', service: 'ds1', monthly });
    expect(liability(billed(END, opp(1), ds1(), rate, disconnect('2015-07-01', 'c')))).toEqual([
      ['2015-07-01', amount, option],
    ]);
  });

  test('option 2 is never below zero', () => {
    expect(liability(billed(END, opp(1), ds3('c', 3), cancel('2015-07-01')))).toEqual([['2015-07-01', '0.00', 2]]);
  });

  test("an upgrade's minimum period charge covers its months too", () => {
    const ledger = billed(END, opp(1), ds3(), upgrade('2015-07-01', 'c', { to: 'optical' }));
    expect(minimum(ledger)).toEqual([['2015-07-01', '12600.00']]);
    expect(liability(ledger)).toEqual([['2015-07-01', '0.00', 1]]);
  });

  test('both options are shown', () => {
    const [{ details }] = billed(END, opp(5), ds1(), disconnect('2018-12-16', 'c')).of('termination-liability');
    expect(details).toMatchObject({ option: 1, option1: { amount: '703.13' }, option2: { amount: '720.00' } });
  });

  test('a partial disconnect owes for its missing units: 2 x $127.50 x 2, and 2 x $22.50 x 1', () => {
    const ledger = billed(
      END,
      opp(3),
      existing(START, 'c', 'ds1', termination(3)),
      change('2015-02-01', 'c', termination()),
    );
    expect(minimum(ledger)).toEqual([['2015-02-01', '510.00']]);
    expect(liability(ledger)).toEqual([['2015-02-01', '45.00', 2]]);
  });
});

describe('DS3s leave in ascending order, 2.11.1.1(B)(2)', () => {
  // For 3 years, zones 1 to 3 bill $1,000, $1,025 and $1,125.
  const three = [opp(3), ds3('a', 3), ds3('b', 1), ds3('c', 2)];
  const amounts = (...events) => liability(billed(END, three, events)).map(([, amount]) => amount);

  test('whichever leaves, the cheapest left is priced', () => {
    const leaving = [disconnect('2017-07-01', 'a'), disconnect('2017-09-01', 'b'), disconnect('2017-11-01', 'c')];
    expect(amounts(leaving)).toEqual(['4500.00', '3075.00', '1687.50']);
  });

  test('option 2 too, but not the minimum period charge', () => {
    const ledger = billed(END, three, disconnect('2015-07-01', 'a'));
    expect(liability(ledger)).toEqual([['2015-07-01', '8400.00', 2]]);
    expect(minimum(ledger)).toEqual([['2015-07-01', '6750.00']]);
  });

  test('on cancellation the cheapest leaves first', () => {
    const owed = billed(END, three, cancel('2017-07-01')).of('termination-liability');
    expect(Object.fromEntries(owed.map(({ circuitId, amount }) => [circuitId, amount]))).toEqual({
      b: '4500.00',
      c: '4612.50',
      a: '5062.50',
    });
  });

  test('the latest elements rank', () => {
    expect(amounts(change('2016-01-01', 'b', termination(2)), disconnect('2017-07-01', 'a'))).toEqual(['4612.50']);
  });

  test('the ranking follows a change, a new rate and a renaming between two disconnects', () => {
    const second = (between) =>
      billed(END, three, disconnect('2017-07-01', 'a'), between, disconnect('2017-09-01', 'b'))
        .of('termination-liability')
        .map(({ amount, working }) => [amount, /priced as circuit (\w+)/.exec(working)?.[1]])[1];
    const cut = {
      plan: 'opp',
      termYears: 3,
      service: 'ds3',
      element: 'channel-termination',
      zone: 2,
      monthly: '500.00',
    };
    // $1,125, $1,000 and $1,025, each x 75% x 4
    expect(second(change('2017-08-01', 'c', termination(2, 2)))).toEqual(['3375.00', 'a']);
    expect(second(publish('2017-08-01', cut))).toEqual(['3000.00', undefined]);
    expect(second(rename('2017-08-01', 'c', 'k'))).toEqual(['3075.00', 'k']);
  });

  test('a partial disconnect is priced on its own units, and takes no rank', () => {
    const changes = [change('2016-01-01', 'a', termination(2, 3)), change('2017-07-01', 'a', termination(1, 3))];
    expect(amounts(changes, disconnect('2017-07-01', 'c'))).toEqual(['5062.50', '4500.00']);
  });

  test('an INAS DS3 is priced as itself, and takes no rank', () => {
    const inas = existing(START, 'i', 'inas-ds3', { element: 'access-link' });
    expect(amounts(inas, disconnect('2017-07-01', 'i'), disconnect('2017-09-01', 'a'))).toEqual([
      '28896.00',
      '3000.00',
    ]);
  });

  test('a new term ranks only the DS3s it began with: $950 x 60% x 6', () => {
    const ledger = billed(
      '2022-02-01',
      three,
      disconnect('2017-07-01', 'b'),
      renew('2017-08-01', 5),
      disconnect('2022-02-01', 'a'),
    );
    expect(liability(ledger).at(-1)).toEqual(['2022-02-01', '3420.00', 1]);
  });
});
