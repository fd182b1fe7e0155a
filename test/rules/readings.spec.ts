import { ALTERNATIVES, READINGS } from '#contract';
import { negate, sumAmounts } from '#money';
import { readings } from '#outlook';
import { bill } from '#plans';
import * as termledger from '../../libs/library/src/index.js';
import { SCENARIOS, valid } from '../scenarios/scenario.js';

const choice = (accountId: string, effectiveOn: string, ...chosen: string[]) =>
  valid({ id: `choice-${effectiveOn}`, type: 'readings.chosen', accountId, effectiveOn, readings: chosen });
const scenario = (name: string) => SCENARIOS.find((found) => found.name === name);
const withoutChoices = (name: string, accountId = 'a') =>
  scenario(name)
    .eventsFor(accountId)
    .filter(({ type }) => type !== 'readings.chosen');
const rowOf = (report, name: string) => report.readings.find(({ alternative }) => alternative === name);

test.each([
  // 5.6.14(O): 60 SALs that left x 153.40 x 15% x 42 months
  ['in-service-base', '-57985.20'],
  // 5.6.19(K): 101 SALs x 975.00 x 29/30 of the month that had begun
  ['exact-months', '95192.50'],
  // 2.11.1.1(B)(1): 390.00 x 50% x the 1/30 of a month that is rounded up
  ['fraction-whole', '6.50'],
])('%s is worth %s on its scenario', (alternative, difference) => {
  const report = readings(withoutChoices(`reading-${alternative}`), scenario(`reading-${alternative}`).through);
  expect(rowOf(report, alternative)).toMatchObject({ difference, accountsMoved: 1, chosenBy: 0, unrated: 0 });
});

// This also checks that no alternative is passed over for an account that it would have moved.
test.each(SCENARIOS.filter(({ name }) => name.startsWith('reading-')))(
  'every difference on $name is what really choosing the alternative would bill',
  ({ name, through }) => {
    const events = withoutChoices(name);
    const totalWith = (...more) => sumAmounts([...bill([...events, ...more], through)].map(({ amount }) => amount));
    const total = totalWith();
    const expected = Object.entries(ALTERNATIVES).map(([name, alternative]) => ({
      name,
      alternative,
      difference: sumAmounts([totalWith(choice('*', '1995-01-01', alternative)), negate(total)]),
    }));
    expect(readings(events, through)).toMatchObject({ total, readings: expected });
  },
);

describe('on a book of three accounts', () => {
  const through = '2016-07-31';
  const book = ['a', 'b', 'c'].flatMap((accountId) => withoutChoices('reading-in-service-base', accountId));
  const worth = (choices, accountId?: string) =>
    rowOf(readings([...book, ...choices], through, accountId), 'in-service-base');

  test('the differences add up, or are those of one account', () => {
    expect(worth([])).toMatchObject({ difference: '-173955.60', accountsMoved: 3 });
    expect(worth([], 'b')).toMatchObject({ difference: '-57985.20', accountsMoved: 1 });
  });

  test('an account that has the alternative already is not moved, unless it chose too late', () => {
    const choices = [choice('*', '2015-01-01', 'in-service-base'), choice('b', '2015-01-01')];
    expect(worth(choices)).toMatchObject({ difference: '-57985.20', accountsMoved: 1, chosenBy: 2 });
    expect(worth([choice('a', '2016-07-02', 'in-service-base')], 'a')).toMatchObject({
      difference: '-57985.20',
      chosenBy: 1,
    });
    expect(worth([choice('a', '2016-08-01', 'in-service-base')], 'a')).toMatchObject({ chosenBy: 0 });
  });

  test('the library gives the same, and refuses a bad date or an unknown account', () => {
    expect(rowOf(termledger.readings(book, through, 'c'), 'in-service-base')).toMatchObject({
      difference: '-57985.20',
      clause: '5.6.14(O)',
      meaning: READINGS['committed-base'],
    });
    expect(() => termledger.readings(book, '2016-02-30')).toThrow('through: must be a real date');
    expect(() => termledger.readings(book, through, 'd')).toThrow('accountId: the events hold no account "d"');
  });
});
