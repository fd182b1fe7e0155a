import { sumAmounts } from '#money';
import { begin, perPlan, PLANS } from './every-plan-given.js';
import { billed, cancel, change, disconnect, enroll } from './given.js';

/** The monthly rate x days / 30, to the cent. */
const COST_OF_DAYS = {
  'ds1-tvp': { 1: '6.05', 2: '12.11', 3: '18.16', 27: '163.42', 28: '169.47', 29: '175.53', 31: '187.63' },
  'ds1-ettvp': { 1: '4.00', 2: '8.00', 3: '12.00', 27: '108.00', 28: '112.00', 29: '116.00', 31: '124.00' },
  'ds3-tvp': { 1: '34.17', 2: '68.33', 3: '102.50', 27: '922.50', 28: '956.67', 29: '990.83', 31: '1059.17' },
  'ds1-tpp': { 1: '5.83', 2: '11.67', 3: '17.50', 27: '157.50', 28: '163.33', 29: '169.17', 31: '180.83' },
  opp: { 1: '4.68', 2: '9.36', 3: '14.04', 27: '126.35', 28: '131.03', 29: '135.71', 31: '145.07' },
  'ds1-portability': { 1: '4.45', 2: '8.90', 3: '13.35', 27: '120.11', 28: '124.55', 29: '129.00', 31: '137.90' },
};
const C = { circuitId: 'c' };

function cleanly(through, ...events) {
  const ledger = billed(through, ...events);
  expect([...ledger.of('rejection'), ...ledger.of('unrated')]).toEqual([]);
  return ledger;
}
const expiryOf = (ledger, planId) =>
  ledger.of('plan-changed', { planId }).find(({ details }) => details.status !== 'active').date;

describe.each(PLANS)('$name', (plan) => {
  const costOf = (days) => ({ ...COST_OF_DAYS[plan.name], 0: '0.00', 30: plan.rate })[days];

  test.each([
    ['2015-01-29', 2, '2015-02-28'],
    ['2015-01-30', 1, '2015-02-28'],
    ['2015-01-31', 0, '2015-02-28'],
    ['2016-01-31', 0, '2016-02-29'],
    ['2015-02-01', 30, '2015-03-31'],
    ['2016-02-01', 30, '2016-03-31'],
    ['2015-02-28', 3, '2015-03-31'],
    ['2016-02-28', 3, '2016-03-31'],
    ['2016-02-29', 2, '2016-03-31'],
    ['2015-04-30', 1, '2015-05-31'],
  ])('a start on %s pays for %i days, then one rate on %s', (start, days, next) => {
    const ledger = cleanly(next, begin(plan, start));
    expect(ledger.month(start.slice(0, 7), C)).toBe(costOf(days));
    expect(ledger.amounts('monthly-charge', C).at(-1)).toEqual([next, plan.rate]);
  });

  test.each([
    ['2015-02-28', 27],
    ['2016-02-28', 27],
    ['2016-02-29', 28],
    ['2015-04-30', 29],
    ['2015-05-31', 30],
    ['2015-06-01', 0],
  ])('a disconnect on %s pays for %i days of its month, and nothing later', (end, days) => {
    const ledger = cleanly('2016-04-30', begin(plan, '2015-01-01'), disconnect(end, 'c'));
    expect(ledger.month(end.slice(0, 7), C)).toBe(costOf(days));
    expect(ledger.of('monthly-charge', C).filter(({ period }) => period > end.slice(0, 7))).toEqual([]);
  });

  test.each([
    ['2015-04-30', 31],
    ['2015-05-31', 30],
  ])('a second unit on the billing day %s makes %i unit-days', (day, days) => {
    const ledger = cleanly(day, begin(plan, '2015-01-01'), change(day, 'c', plan.units(2)));
    expect(ledger.amounts('monthly-charge', { ...C, date: day })).toEqual([[day, costOf(days)]]);
  });

  test('a cancellation on the billing day ends the plan that day', () => {
    const { planId } = plan;
    const ledger = billed('2015-04-30', begin(plan, '2015-01-01'), cancel('2015-04-30', { planId }));
    expect(expiryOf(ledger, planId)).toBe('2015-04-30');
    // The OPP beneath a portability commitment runs on.
    expect(ledger.month('2015-04', { ...C, planId: 'p' })).toBe(costOf(planId === 'p' ? 29 : 30));
  });

  test("a term whose last day is a month's last bills that month whole", () => {
    const year = plan.name === 'ds1-ettvp' ? 2023 : 2018;
    const ledger = cleanly(`${year}-03-01`, begin(plan, '2015-03-01'));
    expect(expiryOf(ledger, plan.planId)).toBe(`${year}-03-01`);
    expect(ledger.month(`${year}-02`, C)).toBe(plan.rate);
  });
});

describe.each(perPlan('2178.96', '1440.00', '12300.00', '2100.00', '1684.68', '1601.40'))('a year of $name', (plan) => {
  test.each([
    ['2015-01-01', '2016-01-01'],
    ['2016-01-01', '2017-01-01'],
    ['2015-01-29', '2016-01-29'],
    ['2015-04-30', '2016-04-30'],
    ['2016-01-31', '2017-01-31'],
  ])('from %s to %s is twelve monthly rates', (start, end) => {
    const ledger = cleanly('2017-02-28', begin(plan, start), disconnect(end, 'c'));
    expect(sumAmounts(ledger.of('monthly-charge', C).map(({ amount }) => amount))).toBe(plan.expected);
  });
});

describe("a term that expires on a month's last day", () => {
  // A plan in grace bills as before. On an OPP the last day is month-to-month: (29 x $140.39 + $165.17) / 30 and (29 x
  // $133.45 + $157) / 30.
  test.each(perPlan('181.58', '120.00', '1025.00', '175.00', '141.22', '134.24'))('$name, on 30 April', (plan) => {
    const expiry = plan.name === 'ds1-ettvp' ? '2023-04-30' : '2018-04-30';
    const ledger = cleanly(expiry, begin(plan, '2015-04-30'));
    expect(expiryOf(ledger, 'p')).toBe(expiry);
    expect(ledger.month(expiry.slice(0, 7), C)).toBe(plan.expected);
  });

  test.each(perPlan('2019-02-28', '2024-02-29', '2019-02-28', '2019-02-28', '2019-02-28', '2019-02-01'))(
    '$name, for service from 29 February, expires on $expected',
    (plan) =>
      expect(
        expiryOf(
          cleanly(plan.name === 'ds1-ettvp' ? '2024-03-01' : '2019-03-01', begin(plan, '2016-02-29')),
          plan.planId,
        ),
      ).toBe(plan.expected),
  );
});

test('anniversaries of 29 February return to it in leap years', () => {
  const reviews = cleanly('2020-03-01', begin(PLANS[1], '2016-02-29')).details('annual-review');
  expect(reviews.flat()).toEqual(['2017-02-28', '2018-02-28', '2019-02-28', '2020-02-29']);
});

test.each(['2015-01-29', '2015-01-30', '2015-01-31'])('a portability commitment cannot start on %s', (day) => {
  const ledger = billed(day, PLANS[5].background(day), enroll(day, 'ds1-portability', 3, { planId: 'q' }));
  expect(ledger.of('rejection').map(({ date }) => date)).toEqual([day]);
  expect(ledger.of('plan-changed', { planId: 'q' })).toEqual([]);
});
