import { add, billed, change, disconnect, enroll, publish, rearrange, sal, upgrade } from './given.js';

// Zone 1 channel terminations. DS1: $150.00 a month, $574.00 to install. DS3: $2,400.00, and $1,250.00.
const START = '2015-01-01';
const termination = (quantity = 1, zone = 1) => ({ element: 'channel-termination', zone, quantity });
const circuit = (service, elements, fields?, on = START, id = 'c') =>
  add(on, id, service, elements, { planId: undefined, ...fields });
const ds1 = (fields?, quantity = 1) => circuit('ds1', termination(quantity), fields);
const minimum = (ledger) => ledger.amounts('minimum-period-charge');
const charged = (on, amount) => (amount ? [[on, amount]] : []);

describe('monthly rates and mileage, 2.11.1', () => {
  test.each([
    ['ds1', 'channel-mileage', 10, '440.00', null], // 2 x ($60.00 + $16.00 x 10)
    ['ds1', 'channel-mileage', 1, '152.00', null],
    ['ds1', 'channel-mileage', 0, null, null],
    ['switched-ds1', 'direct-trunked-transport', 10, '210.00', '580.00'],
    ['switched-ds1', 'direct-trunked-transport', 0, null, '580.00'],
    ['ds1', 'collocation-transport', 0, '120.00', '1200.00'],
  ])('two of %s %s at %i miles', (service, element, miles, monthly, nonrecurring) => {
    const ledger = billed('2015-01-31', circuit(service, { element, zone: 1, miles, quantity: 2 }));
    expect(ledger.amounts('monthly-charge')).toEqual(charged('2015-01-31', monthly));
    expect(ledger.amounts('nonrecurring-charge')).toEqual(charged(START, nonrecurring));
  });

  test('a published increase applies from its day', () => {
    const increase = publish('2015-01-16', {
      plan: 'month-to-month',
      service: 'ds1',
      element: 'channel-termination',
      monthly: '180.00',
    });
    expect(billed('2015-01-31', ds1(), increase).month('2015-01')).toBe('165.00');
  });
});

describe('closed offers, 7.16.4 and 2.11.1.1(A)', () => {
  test.each([
    ['2003-12-18', '1916.04', '1250.00', null],
    ['2003-12-19', '2600.00', '1250.00', 'offer-closed'],
  ])('a Zone 3 DS3 installed on %s bills %s', (on, monthly, nonrecurring, code) => {
    const ledger = billed('2004-01-31', circuit('ds3', termination(1, 3), {}, on));
    expect(ledger.month('2004-01')).toBe(monthly);
    expect(ledger.amounts('nonrecurring-charge')).toEqual(charged(on, nonrecurring));
    expect(ledger.rejections()).toEqual(charged(on, code));
  });

  test('a DS3 established earlier keeps the offer', () => {
    const ledger = billed('2015-01-31', circuit('ds3', termination(1, 3), { establishedOn: '2003-12-18' }));
    expect([ledger.month('2015-01'), ledger.rejections()]).toEqual(['1916.04', []]);
  });

  const video = (on, id, fields?) => circuit('multichannel-video', { element: 'first-four-channels' }, fields, on, id);

  test.each([
    ['the last day of the offer', [video('2011-08-24', 'c')], []],
    ['the first day without it', [video('2011-08-25', 'c')], [['2011-08-25', 'offer-closed']]],
    ['a past customer', [video('2010-01-01', 'old'), disconnect('2010-06-01', 'old'), video('2011-08-25', 'c')], []],
    [
      'an older circuit sent the same day',
      [video('2011-08-25', 'c'), video('2011-08-25', 'old', { establishedOn: '2010-01-01' })],
      [],
    ],
    [
      'a second late circuit',
      [video('2011-08-25', 'c'), video('2011-08-26', 'd')],
      [
        ['2011-08-25', 'offer-closed'],
        ['2011-08-26', 'offer-closed'],
      ],
    ],
  ])('multichannel video: %s', (_case, events, rejections) => {
    const ledger = billed('2011-09-30', events);
    expect(ledger.rejections()).toEqual(rejections);
    expect(ledger.month('2011-09', { circuitId: 'c' })).toBe('1000.00');
  });
});

describe('minimum periods, 2.10.2', () => {
  test.each([
    [START, {}, '150.00'],
    ['2015-01-11', {}, '100.00'],
    ['2015-01-30', {}, '5.00'],
    ['2015-02-01', {}, null],
    ['2015-01-11', { establishedOn: '2014-12-21' }, '50.00'],
    ['2015-03-01', { minimumPeriodMonths: 6 }, '600.00'],
    ['2015-07-01', { minimumPeriodMonths: 6 }, null],
  ])('a DS1 disconnected on %s, %j', (on, fields, amount) => {
    expect(minimum(billed(on, ds1(fields), disconnect(on, 'c')))).toEqual(charged(on, amount));
  });

  test.each([
    ['ds3', 'channel-termination', '2015-10-01', '7200.00'],
    ['ds3', 'channel-termination', '2016-01-01', null],
    ['switched-ds3', 'entrance-facility', '2015-10-01', '5272.50'],
  ])('%s %s has 12 months, whatever its cost: %s', (service, element, on, amount) => {
    const ledger = billed(
      on,
      circuit(service, { element, zone: 1 }, { minimumPeriodMonths: 24 }),
      disconnect(on, 'c', { unrecoveredCost: '1.00' }),
    );
    expect(minimum(ledger)).toEqual(charged(on, amount));
  });

  test.each([
    [6, '849.99', '849.99'],
    [6, '850.01', '850.00'],
    [6, '0.00', null],
    [1, '1.00', '100.00'], // Clause (A) does not reduce the charge to the unrecovered cost.
    [undefined, '1.00', '100.00'],
  ])('with minimumPeriodMonths %s and an unrecovered cost of %s', (minimumPeriodMonths, unrecoveredCost, amount) => {
    const ledger = billed(
      '2015-01-11',
      ds1({ minimumPeriodMonths }),
      disconnect('2015-01-11', 'c', { unrecoveredCost }),
    );
    expect(minimum(ledger)).toEqual(charged('2015-01-11', amount));
  });

  test("uses that day's rate, and waits for no notice", () => {
    const ledger = billed(
      '2015-03-01',
      ds1(),
      publish('2015-01-11', { plan: 'month-to-month', service: 'ds1', monthly: '180.00' }),
      disconnect('2015-01-11', 'c', { noticeOn: '2015-01-11' }),
    );
    expect(minimum(ledger)).toEqual([['2015-01-11', '120.00']]);
  });

  test('an upgrade owes it too', () => {
    expect(minimum(billed('2015-01-11', ds1(), upgrade('2015-01-11', 'c', { to: 'ds3' })))).toEqual([
      ['2015-01-11', '100.00'],
    ]);
  });

  test('missing units owe their share, and the rest stay in the period', () => {
    const ledger = billed(
      '2015-01-31',
      ds1({}, 3),
      change('2015-01-11', 'c', termination(1)),
      disconnect('2015-01-21', 'c'),
    );
    expect(minimum(ledger)).toEqual([
      ['2015-01-11', '200.00'],
      ['2015-01-21', '50.00'],
    ]);
    expect(ledger.month('2015-01')).toBe('200.00');
  });

  test("extra units pay to be installed and share the circuit's period", () => {
    const ledger = billed(
      '2015-01-31',
      ds1(),
      change('2015-01-11', 'c', termination(3)),
      disconnect('2015-01-21', 'c'),
    );
    expect(ledger.amounts('nonrecurring-charge')).toEqual([
      [START, '574.00'],
      ['2015-01-11', '1148.00'],
    ]);
    expect(minimum(ledger)).toEqual([['2015-01-21', '150.00']]);
  });

  test('a new zone only changes the price', () => {
    const ledger = billed('2015-01-31', ds1(), change('2015-01-16', 'c', termination(1, 2)));
    expect(ledger.entries.map(({ kind, amount }) => [kind, amount])).toEqual([
      ['nonrecurring-charge', '574.00'],
      ['monthly-charge', '153.50'],
    ]);
  });
});

describe('video by the day, 7.12.5', () => {
  // $200.00 + $35.00 x 2 miles = $270.00 a day. Video has no zones.
  const daily = (on) =>
    circuit(
      'broadcast-video',
      [termination(1, 2), { element: 'channel-mileage', miles: 2 }],
      { billing: 'daily', minimumPeriodMonths: 6 },
      on,
    );

  test.each([
    ['2015-01-10', '2015-01-10', [['2015-01-31', '270.00']]],
    ['2015-01-10', '2015-01-11', [['2015-01-31', '270.00']]],
    [
      '2015-01-30',
      '2015-03-02',
      [
        ['2015-01-31', '540.00'],
        ['2015-02-28', '7560.00'],
        ['2015-03-31', '270.00'],
      ],
    ],
  ])('from %s to %s', (from, to, charges) => {
    const ledger = billed('2015-04-30', daily(from), disconnect(to, 'c'));
    expect(ledger.amounts('daily-charge')).toEqual(charges);
    expect(ledger.amounts('nonrecurring-charge')).toEqual([[from, '250.00']]);
    expect([...minimum(ledger), ...ledger.of('monthly-charge')]).toEqual([]);
  });
});

describe('rearrangements, 7.16.4(A)', () => {
  test.each([
    ['ds1', 'rollover', '122.00'],
    ['ds1', 'retermination', '189.00'],
    ['ds3', 'rollover', '185.00'],
    ['ds3', 'retermination', '242.00'],
  ])('a %s %s costs %s once per circuit', (service, work, amount) => {
    const ledger = billed(
      '2015-02-10',
      circuit(service, termination(2), { establishedOn: '1999-01-01' }),
      rearrange('2015-02-10', 'c', work),
    );
    expect(ledger.amounts('nonrecurring-charge')).toEqual([['2015-02-10', amount]]);
  });

  test('is rejected outside the Access Service tariff', () => {
    const ledger = billed(
      '2015-02-10',
      enroll(START, 'ds1-tvp', 3, { commitment: 2 }),
      add(START, 'c', 'ds1', sal()),
      rearrange('2015-02-10', 'c', 'rollover'),
    );
    expect(ledger.rejections()).toEqual([['2015-02-10', 'wrong-tariff']]);
  });

  test('is unrated where no rate is filed', () => {
    const ledger = billed(
      '2015-01-10',
      circuit('fractional-ds1-128', termination()),
      rearrange('2015-01-10', 'c', 'rollover'),
    );
    expect(ledger.amounts('unrated')).toEqual([['2015-01-10', null]]);
  });
});

describe('services with no filed rates, 2.11.1', () => {
  test.each(['ds1c', 'ds2', 'ds4', 'dds-56', 'dds-64'])('%s is unrated until its rate is published', (service) => {
    const ledger = billed(
      '2015-02-28',
      circuit(service, [termination(2), { element: 'channel-mileage', zone: 1, miles: 0 }]),
      publish('2015-02-01', { plan: 'month-to-month', service, element: 'channel-termination', monthly: '90.00' }),
    );
    expect(ledger.amounts('unrated')).toEqual([
      [START, null],
      ['2015-01-31', null],
    ]);
    expect(ledger.amounts('monthly-charge')).toEqual([['2015-02-28', '180.00']]);
  });
});
