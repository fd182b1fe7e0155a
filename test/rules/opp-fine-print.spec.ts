import { billed, change, disconnect, enroll, existing, publish } from './given.js';

const START = '2015-01-01';
const termination = (zone) => ({ element: 'channel-termination', zone });
const ds1 = [enroll(START, 'opp', 3), existing(START, 'c', 'ds1', termination(1))];

describe('derived rates, 2.11.1.1(A)(2)', () => {
  const filedAs = (plan, monthly, fields?) => publish(START, { plan, service: 'ds1', monthly }, fields);

  test.each([
    [
      'a later month-to-month row beats an OPP row',
      [filedAs('opp', '70.00'), filedAs('month-to-month', '100.00')],
      '85.00',
    ],
    ['a later OPP row beats it in turn', [filedAs('month-to-month', '100.00'), filedAs('opp', '90.00')], '90.00'],
    [
      "a general one yields to the account's own",
      [filedAs('opp', '90.00'), filedAs('month-to-month', '100.00', { accountId: '*' })],
      '90.00',
    ],
  ])('%s', (_, publications, january) => {
    expect(billed('2015-01-31', ds1, publications).month('2015-01')).toBe(january);
  });
});

describe('notice, 2.11.1.1(B)', () => {
  test('a delayed disconnect takes its place among the events of the later day', () => {
    const ledger = billed(
      '2016-01-01',
      ds1,
      disconnect('2015-12-10', 'c', { noticeOn: '2015-12-01' }),
      change('2016-01-01', 'c', termination(3)),
    );
    // The change applies first, so the circuit is priced in zone 3: (1-year $156.91 - 3-year $140.39) x 12.
    expect(ledger.amounts('termination-liability')).toEqual([['2016-01-01', '198.24']]);
    expect(ledger.rejections()).toEqual([]);
  });
});

describe('ascending DS3s, 2.11.1.1(B)(2)', () => {
  test('one that joined in mid-term takes a turn, but is not among those ranked', () => {
    const shared = existing(
      '2015-06-01',
      's',
      'switched-ds3',
      { element: 'entrance-facility', zone: 3 },
      { sharedWith: 'c' },
    );
    const ledger = billed(
      '2017-12-01',
      enroll(START, 'opp', 3),
      existing(START, 'c', 'ds3', termination(1)),
      shared,
      disconnect('2017-11-01', 's'),
      disconnect('2017-12-01', 'c'),
    );
    // $1,000.00 x 75% x 2 months, and then x 1 month
    expect(ledger.amounts('termination-liability')).toEqual([
      ['2017-11-01', '1500.00'],
      ['2017-12-01', '750.00'],
    ]);
  });
});
