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
  publish,
  rearrange,
  sal,
  upgrade,
  voidEvent,
} from './given.js';

// 3-year TVP, level 2, Secondary: Oregon $181.58, Michigan $190.97. Installation is $450.00 a SAL.
const plan = enroll('2015-01-01', 'ds1-tvp', 3, { commitment: 2 });
const circuit = existing('2015-01-01', 'c', 'ds1', sal());
const monthToMonth = (on, amounts, fields?) => publish(on, { plan: 'month-to-month', ...amounts }, fields);

describe('recurring charges', () => {
  test('are posted on the last day of the month, and not before', () => {
    expect(billed('2015-02-27', plan, circuit).amounts('monthly-charge')).toEqual([['2015-01-31', '181.58']]);
  });

  test.each([
    ['2015-01-02', [['2015-01-31', '175.53']]],
    ['2015-01-30', [['2015-01-31', '6.05']]],
    ['2015-01-31', []],
  ])('a circuit added on %s pays its thirtieths of January', (on, expected) => {
    expect(billed('2015-01-31', plan, existing(on, 'c', 'ds1', sal())).amounts('monthly-charge')).toEqual(expected);
  });

  test('the day of a disconnect is not billed, and the entry says so', () => {
    const [entry] = billed('2015-01-31', plan, circuit, disconnect('2015-01-11', 'c')).of('monthly-charge');
    expect(entry).toMatchObject({
      amount: '60.53',
      working: '$181.58 x 1 SAL x 10/30 month; 2015-01-01 through 2015-01-10',
      clause: '5.6.14(A)',
      eventId: 'e0001',
    });
    expect(entry.readings).toEqual(['arrears', 'thirty-day-month', 'disconnect-day']);
    expect(entry.details.lines).toEqual([
      { ...sal(), rate: '181.58', sources: ['tariff:5.7.18(A)(3)'], from: '2015-01-01', to: '2015-01-11', days: 10 },
    ]);
  });

  test('a circuit has one entry for each plan that it was on, even if it comes back to one', () => {
    const rate = monthToMonth('2015-01-01', { monthly: '300.00' });
    const ledger = billed(
      '2015-01-31',
      plan,
      circuit,
      rate,
      move('2015-01-11', 'c', null),
      move('2015-01-21', 'c', 'p'),
    );
    expect(ledger.of('monthly-charge').map(({ planId, amount }) => [planId, amount])).toEqual([
      [null, '100.00'],
      ['p', '121.05'],
    ]);
  });

  test('a reused id shares one entry', () => {
    const again = existing('2015-01-21', 'c', 'ds1', sal(1, { state: 'MI' }));
    // (181.58 x 10 + 190.97 x 10) / 30
    expect(billed('2015-01-31', plan, circuit, disconnect('2015-01-11', 'c'), again).amounts('monthly-charge')).toEqual(
      [['2015-01-31', '124.18']],
    );
  });
});

describe('a missing rate', () => {
  test('gives unrated entries that name it, until it is published', () => {
    const ledger = billed(
      '2015-01-31',
      add('2015-01-01', 'c', 'ds1', sal(), { planId: null }),
      monthToMonth('2015-01-16', { monthly: '300.00' }),
    );
    const keys = { plan: 'month-to-month', service: 'ds1', element: 'sal', state: 'OR', cdl: 'secondary' };
    expect(ledger.details('unrated', 'charge', 'missing', 'to')).toEqual([
      ['2015-01-01', 'nonrecurring-charge', [{ ...keys, amount: 'nonrecurring' }], undefined],
      ['2015-01-31', 'monthly-charge', [{ ...keys, amount: 'monthly' }], '2015-01-16'],
    ]);
    expect(ledger.amounts('monthly-charge')).toEqual([['2015-01-31', '150.00']]);
  });

  test('for one element leaves the whole circuit unrated', () => {
    const twoStates = existing('2015-01-01', 'c', 'ds1', [sal(), sal(1, { state: 'MI' })], { planId: null });
    const ledger = billed('2015-01-31', twoStates, monthToMonth('2015-01-01', { state: 'OR', monthly: '300.00' }));
    expect(ledger.entries.map(({ kind }) => kind)).toEqual(['unrated']);
  });
});

describe('published rates', () => {
  const oregon = (on, monthly, fields?) => publish(on, { plan: 'ds1-tvp', state: 'OR', monthly }, fields);

  test("the account's own row beats a later general one", () => {
    const ledger = billed(
      '2015-03-31',
      plan,
      circuit,
      oregon('2015-01-01', '170.00', { accountId: '*' }),
      oregon('2015-02-01', '160.00'),
      oregon('2015-03-01', '150.00', { accountId: '*' }),
    );
    expect(ledger.amounts('monthly-charge').map(([, amount]) => amount)).toEqual(['170.00', '160.00', '160.00']);
  });

  test('set only the amounts that they give', () => {
    const ledger = billed('2015-01-01', plan, oregon('2015-01-01', '1.00'), add('2015-01-01', 'c', 'ds1', sal()));
    expect(ledger.amounts('nonrecurring-charge')).toEqual([['2015-01-01', '450.00']]);
  });

  test('can make a state served', () => {
    const texas = publish('2015-01-01', { plan: 'ds1-tvp', state: 'TX', monthly: '199.00' });
    expect(
      billed('2015-01-31', plan, texas, existing('2015-01-01', 'c', 'ds1', sal(1, { state: 'TX' }))).month('2015-01', {
        planId: 'p',
      }),
    ).toBe('199.00');
  });

  test('do not see a band where the filed table has none', () => {
    const bandA = publish('2015-01-01', { plan: 'ds1-tvp', band: 'A', monthly: '1.00' });
    expect(
      billed('2015-01-31', plan, bandA, existing('2015-01-01', 'c', 'ds1', sal(1, { band: 'A' }))).month('2015-01'),
    ).toBe('181.58');
  });

  test('that restate a rate change no entry', () => {
    expect(billed('2015-01-31', plan, circuit, oregon('2015-01-16', '181.58')).entries).toEqual(
      billed('2015-01-31', plan, circuit).entries,
    );
  });
});

describe('changing a circuit', () => {
  test('extra units pay to be installed; another state only changes the price', () => {
    const ledger = billed(
      '2015-03-31',
      plan,
      circuit,
      change('2015-02-01', 'c', sal(1, { state: 'MI' })),
      change('2015-03-01', 'c', sal(3)),
    );
    expect(ledger.amounts('nonrecurring-charge')).toEqual([['2015-03-01', '900.00']]);
    expect([ledger.month('2015-02'), ledger.month('2015-03')]).toEqual(['190.97', '544.74']);
  });
});

describe('events that cannot apply', () => {
  const on = '2015-01-10';

  test.each([
    ['unknown-circuit', disconnect(on, 'ghost')],
    ['circuit-in-service', add(on, 'c', 'ds1', sal(5))],
    ['already-there', move(on, 'c', 'p')],
    ['unknown-plan', move(on, 'c', 'q')],
    ['unpriceable', change(on, 'c', sal(1, { state: 'TX' }))],
    ['wrong-tariff', change(on, 'c', { element: 'channel-termination', zone: 1 })],
    ['wrong-tariff', rearrange(on, 'c', 'rollover')],
    ['plan-exists', enroll(on, 'ds1-tvp', 1, { commitment: 2 })],
    ['commitment-required', enroll(on, 'ds1-tvp', 1, { planId: 'q' })],
    ['enrollment-date', enroll(on, 'ds1-tvp', 1, { planId: 'q', commitment: 2, receivedOn: '2015-01-11' })],
    ['term-start', enroll(on, 'ds1-tvp', 1, { planId: 'q', commitment: 2, termStart: '2015-01-11' })],
    ['term-start', enroll(on, 'ds1-tvp', 1, { planId: 'q', commitment: 2, termStart: '2014-01-10' })],
    ['commitment-too-low', commit(on, 1)],
  ])('are rejected as %s, and change nothing', (code, event) => {
    const ledger = billed('2015-01-31', plan, circuit, event);
    expect(ledger.rejections()).toEqual([[on, code]]);
    expect(ledger.entries.map(({ kind, amount }) => [kind, amount])).toEqual([
      ['plan-changed', null],
      ['rejection', null],
      ['monthly-charge', '181.58'],
    ]);
  });

  test.each([
    ['unknown-plan', [existing(on, 'c', 'ds1', sal(), { planId: 'q' })]],
    ['plan-ended', [cancel('2015-01-05'), existing(on, 'c', 'ds1', sal())]],
    ['unpriceable', [existing(on, 'c', 'ds1', sal(1, { state: 'IN' }))]],
    ['wrong-tariff', [existing(on, 'c', 'ds3-other', sal())]],
  ])('a circuit denied its plan (%s) still bills, month-to-month', (code, events) => {
    const ledger = billed('2015-01-31', plan, monthToMonth('2015-01-01', { monthly: '300.00' }), events);
    expect(ledger.rejections()).toEqual([[on, code]]);
    expect(ledger.month('2015-01', { planId: null })).toBe('210.00');
  });

  test('an upgrade of a circuit on no plan is reviewed, and earns nothing', () => {
    const ledger = billed(
      on,
      existing('2015-01-01', 'c', 'ds1', sal(), { planId: null }),
      upgrade(on, 'c', { to: 'ds3' }),
    );
    expect(ledger.details('upgrade-review', 'qualified', 'failed')).toEqual([[on, false, ['eligible-plan']]]);
  });
});

describe('voids', () => {
  const stop = disconnect('2015-01-16', 'c', { id: 'stop' });
  const later = disconnect('2015-01-21', 'c', { id: 'later', supersedes: 'stop' });

  test.each([
    ['a void cannot be voided', [stop, voidEvent('stop', { id: 'undo' }), voidEvent('undo')], '181.58'],
    ['a successor stands in for what it supersedes', [stop, later], '121.05'],
    ['a superseded event stays void when its successor is voided', [stop, later, voidEvent('later')], '181.58'],
    ['an event that supersedes itself is void', [{ ...stop, supersedes: 'stop' }], '181.58'],
    ['a void reaches only its own account', [stop, voidEvent('stop', { accountId: '*' })], '90.79'],
  ])('%s', (_, events, january) => {
    expect(billed('2015-01-31', plan, circuit, events).month('2015-01')).toBe(january);
  });
});

describe('taking over a running plan', () => {
  test('an anniversary on the day itself is not reviewed, and receivedOn has no limit', () => {
    const takeover = enroll('2015-01-01', 'ds1-tvp', 3, {
      commitment: 2,
      termStart: '2014-01-01',
      receivedOn: '2013-12-15',
    });
    const ledger = billed('2016-01-01', takeover, existing('2015-01-01', 'c', 'ds1', sal(2)));
    expect(ledger.details('annual-review', 'verdict')).toEqual([['2016-01-01', 'met']]);
    expect(ledger.details('plan-changed', 'reason', 'termEnd')).toEqual([['2015-01-01', 'taken-over', '2017-01-01']]);
  });
});
