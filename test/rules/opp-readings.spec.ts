import { Engine } from '#engine';
import { TARIFFS } from '#plans';
import { add, billed, change, disconnect, enroll, existing, publish, toEvents } from './given.js';
import { ds1, ds3, liability, opp, START, termination } from './opp.given.js';

const choose = (effectiveOn, ...readings) => ({ type: 'readings.chosen', effectiveOn, readings });
const ON = '2016-01-01';
const rate = (monthly, cause, on = ON, fields?) => publish(on, { plan: 'opp', monthly }, { cause, ...fields });

describe('rate protection of a DS3 at $1,000, 2.11.1.1(A)', () => {
  const passes = choose(START, 'fcc-passes');
  const general = { accountId: '*' };

  test.each([
    ['a restructure replaced that day', [rate('1200', 'zone-restructure'), rate('1100', 'company')], '1000.00', []],
    ['a restructure that holds', [rate('1200', 'company'), rate('1100', 'zone-restructure')], '1100.00', []],
    ['a lower restructure replaced that day', [rate('10', 'zone-restructure'), rate('1000', 'company')], '1000.00', []],
    [
      'a restructure before a row for another plan',
      [rate('1100', 'zone-restructure'), publish(ON, { plan: 'ds1-tpp', monthly: '1' })],
      '1100.00',
      [],
    ],
    [
      "a general restructure under the account's own row",
      [rate('1100', 'company'), rate('1200', 'zone-restructure', ON, general)],
      '1000.00',
      [],
    ],
    ['a decrease mended that day', [rate('10', 'company'), rate('1000', 'company')], '1000.00', []],
    ['a decrease mended the next day', [rate('10', 'company'), rate('1000', 'company', '2016-01-02')], '10.00', []],
    ['an FCC increase', [rate('1100', 'fcc')], '1000.00', ['fcc-protected']],
    ['an FCC decrease', [rate('900', 'fcc')], '900.00', []],
    ['an FCC increase that passes', [passes, rate('1100', 'fcc')], '1100.00', ['fcc-passes']],
    ['one chosen on its day', [choose(ON, 'fcc-passes'), rate('1100', 'fcc')], '1100.00', ['fcc-passes']],
    ['one chosen a day late', [choose('2016-01-02', 'fcc-passes'), rate('1100', 'fcc')], '1000.00', ['fcc-protected']],
    [
      'one whose choice is then withdrawn',
      [passes, rate('1100', 'fcc'), choose('2016-01-02')],
      '1100.00',
      ['fcc-passes'],
    ],
    ['one replaced that day', [passes, rate('1100', 'fcc'), rate('1050', 'company')], '1000.00', []],
    [
      'a company increase after one',
      [passes, rate('1100', 'fcc'), rate('1200', 'company', '2016-01-02')],
      '1100.00',
      ['fcc-passes'],
    ],
  ])('%s', (_case, events, amount, readings) => {
    const [entry] = billed('2016-02-29', opp(3), ds3(), events).of('monthly-charge', { period: '2016-02' });
    expect([entry.amount, entry.readings.filter((name) => name.startsWith('fcc'))]).toEqual([amount, readings]);
  });

  test("accounts that share a cache do not share each other's choice", () => {
    const engine = new Engine(TARIFFS, toEvents([rate('1100', 'fcc', ON, general)]));
    const january = (...choices) =>
      [...engine.fold(toEvents([opp(3), ds3(), choices])).through('2016-01-31')].at(-1).entries[0].content.amount;
    expect([january(), january(passes), january(passes, choose(ON))]).toEqual(['1000.00', '1100.00', '1000.00']);
  });

  test('a TPP stays protected under fcc-passes', () => {
    const tpp = enroll(START, 'ds1-tpp', 3, { commitment: 25, states: ['CA'] });
    const circuit = existing(START, 'c', 'ds1', { element: 'circuit-termination', state: 'CA', quantity: 25 });
    const rates = (on, monthly) => publish(on, { plan: 'ds1-tpp', monthly }, { cause: 'fcc' });
    const ledger = billed('2015-02-28', passes, tpp, circuit, rates(START, '100'), rates('2015-02-01', '110'));
    expect(ledger.month('2015-02')).toBe('2500.00');
  });
});

describe('fraction-whole, 2.11.1.1(B)(1)', () => {
  test.each([
    ['2019-07-01', START, '337.50', 1, '$112.50 x 50% x 6'],
    ['2019-06-30', START, '393.75', 1, '$112.50 x 50% x 7'],
    ['2019-06-30', '2019-07-01', '339.38', 1, 'chosen a day late: $112.50 x 50% x 181/30'],
    ['2018-12-16', START, '720.00', 2, '13 months are $731.25, so $15 x 48 is the lower'],
  ])('a 5-year DS1 leaving on %s, chosen on %s, owes %s by option %i: %s', (on, chosenOn, amount, option) => {
    const ledger = billed(on, choose(chosenOn, 'fraction-whole'), opp(5), ds1(), disconnect(on, 'c'));
    expect(liability(ledger)).toEqual([[on, amount, option]]);
    const { readings } = ledger.of('termination-liability')[0];
    expect(readings.filter((name) => name.startsWith('fraction'))).toEqual([
      chosenOn === START ? 'fraction-whole' : 'fraction-prorated',
    ]);
  });

  test("rounds after the minimum period's months are left out: $142.50 x 50% x 9", () => {
    const ledger = billed(ON, choose(START, 'fraction-whole'), opp(1), ds1(), disconnect('2015-02-16', 'c'));
    expect(ledger.of('termination-liability')[0].details.option1.amount).toBe('641.25');
  });
});

describe('installation at monthly extension rates, 2.11.1.1(G)', () => {
  const installed = (...events) => billed(ON, events).amounts('nonrecurring-charge');

  test('extra units on an expired OPP pay the month-to-month charge: 2 x $1,250', () => {
    expect(installed(opp(1), ds3(), change(ON, 'c', termination(3)))).toEqual([[ON, '2500.00']]);
  });

  test.each([
    ['month-to-month', '900.00'],
    ['monthly-extension', '1250.00'],
  ])('with $900 published for %s, a closed DS3 pays %s', (plan, amount) => {
    const circuit = add(ON, 'c', 'ds3', termination(), { planId: undefined });
    expect(installed(publish(START, { plan, nonrecurring: '900' }), circuit)).toEqual([[ON, amount]]);
  });
});

describe("a liability's working", () => {
  const entryOf = (...events) => billed('2020-01-01', events).of('termination-liability')[0];

  test('gives the option that won, and its steps give both', () => {
    const { working, details } = entryOf(opp(5), ds1(), disconnect('2018-12-02', 'c'));
    expect(working).toMatch(/^option 2: [^;]* x 48 months; 48 months begun since 2015-01-01$/);
    expect(details.steps.join(' ')).toMatch(
      /12 months 29 days, to 2020-01-01.* = \$729\.38.*3-year rates.* = \$720\.00/,
    );
  });

  test.each([
    ['dear', '6 months, to 2018-01-01; priced as circuit cheap'],
    ['cheap', '6 months, to 2018-01-01'],
  ])('of the DS3 %s ends in "%s"', (id, remarks) => {
    const { working } = entryOf(opp(3), ds3('dear', 3), ds3('cheap'), disconnect('2017-07-01', id));
    expect(working).toBe(`option 1: $1,000.00 MRC x 75% x 6 months; ${remarks}`);
  });

  test.each([
    ['2015-06-02', true],
    ['2015-06-01', false],
  ])('with notice on %s, says that the disconnect waited: %s', (noticeOn, waited) => {
    const { working } = entryOf(opp(3), ds1(), disconnect('2015-07-01', 'c', { noticeOn }));
    expect(working.includes(`waited a month from the notice of ${noticeOn}`)).toBe(waited);
  });
});
