import { begin, perPlan, PLANS } from './every-plan-given.js';
import { billed, disconnect, publish, voidEvent } from './given.js';

const START = '2015-01-01';
const C = { circuitId: 'c' };

describe.each(perPlan('90.79', '60.00', '512.50', '87.50', '70.20', '66.73'))('$name', (plan) => {
  const price = (on, amounts) => publish(on, { plan: plan.ratePlan, ...amounts });

  test('rounds a month at three prices once', () => {
    const cuts = [
      ['01', '100.00'],
      ['11', '97.00'],
      ['21', '94.00'],
    ].map(([day, monthly]) => price(`2015-02-${day}`, { monthly }));
    // If each third were rounded separately, the total would be 33.33 + 32.33 + 31.33 = 96.99.
    expect(billed('2015-02-28', begin(plan, START), cuts).month('2015-02', C)).toBe('97.00');
  });

  test('bills a monthly price of zero as free, not as missing or as the price before', () => {
    const ledger = billed('2015-02-28', begin(plan, START), price('2015-01-16', { monthly: '0.00' }));
    expect(ledger.amounts('monthly-charge', C)).toEqual([['2015-01-31', plan.expected]]);
    expect(ledger.of('unrated')).toEqual([]);
  });

  test('bills a nonrecurring price of zero as free', () => {
    const installed = begin(plan, START, { establishedOn: START });
    expect(billed(START, installed).of('nonrecurring-charge', C)).toHaveLength(1);
    const ledger = billed(START, installed, price(START, { nonrecurring: '0.00' }));
    expect([...ledger.of('nonrecurring-charge'), ...ledger.of('unrated')]).toEqual([]);
  });

  test('bills once a circuit that is voided and sent again', () => {
    const events = begin(plan, START);
    const ledger = billed('2015-01-31', events, voidEvent('added'), { ...events.at(-1), id: 'again' });
    expect(ledger.amounts('monthly-charge', C)).toEqual([['2015-01-31', plan.rate]]);
    expect(ledger.rejections()).toEqual([]);
  });
});

test('a portability shortfall at a factor of zero is free, not unrated', () => {
  const events = [begin(PLANS[5], START), disconnect('2015-01-20', 'rest')];
  // The commitment needs 32 terminations and 1 is left, so the penalty is 31 x $574.
  expect(billed('2015-02-01', events).amounts('shortfall-penalty')).toEqual([['2015-02-01', '17794.00']]);
  const free = publish(START, { plan: 'month-to-month', service: 'ds1', nonrecurring: '0.00' });
  const ledger = billed('2015-02-01', events, free);
  expect(ledger.details('monthly-review', 'verdict')).toEqual([['2015-02-01', 'shortfall']]);
  expect([...ledger.of('shortfall-penalty'), ...ledger.of('unrated')]).toEqual([]);
});
