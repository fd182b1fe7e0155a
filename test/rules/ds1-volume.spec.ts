import { billed, cancel, commit, enroll, existing, publish, sal, upgrade } from './given.js';

// Oregon, Secondary. A 3-year TVP: $181.58 from 2 SALs, $172.19 from 61, $162.79 from 121.
// An 8-year ETTVP: $120.00 from 4,000, $119.00 from 6,001.
const START = '2015-01-01';
const END = '2015-07-01';
const sals = (quantity, id = 'c', keys?) => existing(START, id, 'ds1', sal(quantity, keys));
const PLANS = {
  'ds1-tvp': [enroll(START, 'ds1-tvp', 3, { commitment: 2 }), sals(2)],
  'ds1-ettvp': [enroll(START, 'ds1-ettvp', 8, { commitment: 4000 }), sals(4000)],
  'ds3-tvp': [
    enroll(START, 'ds3-tvp', 3, { commitment: 20 }),
    existing(START, 'c', 'ds3', { element: 'sal', cdl: 'secondary', electronics: true, quantity: 20 }),
  ],
};
const waiver = (ledger) => ledger.of('termination-liability').map(({ details }) => details.waived ?? 'owed');

describe.each(Object.keys(PLANS))('a rate increase on a %s is judged at the end of its day', (plan) => {
  const rate = (monthly, fields?) => publish('2015-06-15', { plan, monthly }, fields);
  const fcc = { cause: 'fcc' };
  const general = { accountId: '*' };

  test.each([
    ['a typo mended that day', [rate('9000.00'), rate('100.00')], 'owed'],
    ['a dip that is half undone that day', [rate('1.00'), rate('100.00')], 'owed'],
    ['a dip that ends above the old rate', [rate('1.00'), rate('9000.00')], 'rate-increase'],
    [
      'a typo mended the next day',
      [rate('9000.00'), publish('2015-06-16', { plan, monthly: '100.00' })],
      'rate-increase',
    ],
    ['a company increase that the FCC replaces', [rate('9000.00'), rate('8000.00', fcc)], 'owed'],
    ['an FCC increase that the company trims', [rate('9000.00', fcc), rate('8000.00')], 'rate-increase'],
    [
      'an FCC increase, then a row for another term',
      [rate('9000.00', fcc), publish('2015-06-15', { plan, termYears: 5, monthly: '1.00' })],
      'owed',
    ],
    [
      "the account's own increase, then a general one by the FCC",
      [rate('9000.00'), rate('8000.00', { ...fcc, ...general })],
      'rate-increase',
    ],
  ])('%s', (_, publications, expected) => {
    expect(waiver(billed(END, PLANS[plan], publications, cancel(END)))).toEqual([expected]);
  });
});

test.each([
  ['1079.99', 'owed'],
  ['1080.00', 'rate-increase'],
])("a DS3's two steps in a day, from $1,000.00 to $%s, count as one increase", (monthly, expected) => {
  const rate = (on, amount) => publish(on, { plan: 'ds3-tvp', monthly: amount });
  const steps = [rate('2015-02-01', '1000.00'), rate('2015-06-15', '1040.00'), rate('2015-06-15', monthly)];
  expect(waiver(billed(END, PLANS['ds3-tvp'], steps, cancel(END)))).toEqual([expected]);
});

describe('multiplexing, 5.6.14(B)', () => {
  const hubAt = (hubWireCenter, on = END) =>
    cancel(on, { multiplexing: { hubWireCenter, servingWireCenter: 'BVTNORXB' } });

  test.each([
    ['ds1-tvp', '1961.06'], // $363.16 x (50% x 6 + 10% x 24)
    ['ds1-ettvp', '12960000.00'], // $480,000.00 x (6 + 25% x 84)
  ])('waives a %s only at the serving wire center', (plan, owed) => {
    expect(billed(END, PLANS[plan], hubAt('BVTNORXB')).of('termination-liability')).toMatchObject([
      { amount: '0.00', clause: '5.6.14(B)', details: { waived: 'multiplexing', wouldHaveBeen: owed } },
    ]);
    expect(billed(END, PLANS[plan], hubAt('TGRDORXA')).amounts('termination-liability')).toEqual([[END, owed]]);
  });

  test('does not waive a DS3 plan', () => {
    expect(waiver(billed(END, PLANS['ds3-tvp'], hubAt('BVTNORXB')))).toEqual(['owed']);
  });

  test('is named after a rate increase', () => {
    const increase = publish('2015-03-01', { plan: 'ds1-tvp', monthly: '200.00' });
    expect(waiver(billed(END, PLANS['ds1-tvp'], increase, hubAt('BVTNORXB')))).toEqual(['rate-increase']);
  });

  test('has nothing to waive in grace', () => {
    expect(waiver(billed('2018-01-01', PLANS['ds1-tvp'], hubAt('BVTNORXB', '2018-01-01')))).toEqual([]);
  });
});

describe('the level credit is no more than the commitment fell by, 5.6.14(N)', () => {
  const toOptical = upgrade(END, 'u', {
    to: 'optical',
    termMonths: 120,
    noticeOn: END,
    installDueOn: END,
    sameLocations: true,
    orderedTogether: true,
    disconnectPon: 'D',
    connectPon: 'C',
  });

  test.each([
    ['ds1-tvp', 3, 120, 120, '20662.80'], // No credit: 120 x $172.19
    ['ds1-tvp', 3, 120, 119, '20490.61'], // 119 + 1 is level 61: 119 x $172.19
    ['ds1-tvp', 3, 121, 119, '19372.01'], // 119 + 2 is level 121: 119 x $162.79
    ['ds1-ettvp', 8, 6000, 5999, '719880.00'], // 5,999 + 1 is level 4,000: 5,999 x $120.00
    ['ds1-ettvp', 8, 6001, 5999, '713881.00'], // 5,999 + 2 is level 6,001: 5,999 x $119.00
  ])(
    'a %s of %i years and %i SALs that keeps %i and upgrades 10 bills %s',
    (plan, years, commitment, kept, january) => {
      const ledger = billed(
        '2016-01-31',
        enroll(START, plan, years, { commitment }),
        sals(kept),
        sals(10, 'u'),
        toOptical,
      );
      expect(ledger.month('2016-01')).toBe(january);
    },
  );
});

describe('workings', () => {
  const explained = (ledger, kind) => ledger.of(kind).map(({ working, details }) => [working, ...details.steps]);

  test('a TVP review and its penalties say where their counts come from', () => {
    const ledger = billed(
      '2016-01-10',
      enroll(START, 'ds1-tvp', 3, { commitment: 100 }),
      sals(90),
      commit('2016-01-10', 88),
    );
    const lowest = "$172.19 is the lowest monthly rate among the plan's SALs.";
    expect(
      ['annual-review', 'shortfall-penalty', 'commitment-reduction'].flatMap((kind) => explained(ledger, kind)),
    ).toEqual([
      [
        'shortfall: 90 SALs counted; a commitment of 100 calls for 97 (97%) to 100',
        'The minimum is 97% of 100, which rounds to 97.',
      ],
      ['$172.19 x 7 SALs x 4 months', '97 (97% of 100) - 90 counted = 7 SALs short.', lowest],
      ['$172.19 x 2 SALs x 4 months', 'The commitment falls from 90 to 88, by 2 SALs.', lowest],
    ]);
  });

  test('an ETTVP review shows its FiberConnect equivalents', () => {
    const fiber = {
      type: 'circuit.added',
      effectiveOn: START,
      circuitId: 'f',
      service: 'fiberconnect',
      ds1Equivalents: 48,
    };
    const ledger = billed('2016-01-01', enroll(START, 'ds1-ettvp', 8, { commitment: 4000 }), sals(3950), fiber);
    expect(explained(ledger, 'annual-review')).toEqual([
      [
        'shortfall: 3950 SALs + 48 FiberConnect equivalents = 3998 counted; a commitment of 4000 has no allowance',
        'The next commitment is 4000, the higher of the floor, 4000, and 90% of 3950 SALs, 3555.',
      ],
    ]);
  });

  test('a liability dates its months', () => {
    const [[working, ...steps]] = explained(
      billed('2015-06-30', PLANS['ds1-tvp'], cancel('2015-06-30')),
      'termination-liability',
    );
    expect(working).toBe(
      '$363.16 MRC x (50% x (6 + 1/30) months + 10% x 24 months); time left: 30 months 1 day, to 2018-01-01',
    );
    expect(steps).toEqual([
      'The plan has 2 SALs, for $363.16 MRC.',
      'The rest of the first year, from 2015-06-30, is charged at 50%: 6 months 1 day, to 2016-01-01.',
      'The rest of the term, from 2016-01-01, is charged at 10%: 24 months, to 2018-01-01.',
    ]);
  });
});
