import { changes, ends, held, tpp } from './ds1-tpp-given.js';
import { add, billed, commit, disconnect, existing, move, noticeReceived, publish } from './given.js';

// Every state: $185 for 1 year, $180 for 2, $175 for 3, $170 for 5. On a 3-year term a unit penalty is
// $175 x (4 + 2.4) = $1,120 at the first review, $175 x (0.4 + 1.2) = $280 at the second, and $70 at the last.
const FIRST = '2016-01-01';
const CLOSE = '2016-01-31';

describe('annual review, 7.2.1(G)(3), (6), (8)', () => {
  test.each([
    [100, 90, 'shortfall', 98, '8960.00'],
    [100, 97, 'shortfall', 98, '1120.00'],
    [100, 98, 'met', 98, null],
    [100, 105, 'met', 98, null],
    [100, 106, 'over', 98, null],
    [25, 24, 'shortfall', 25, '1120.00'],
    [25, 26, 'met', 25, null],
    [25, 27, 'over', 25, null],
    [26, 25, 'met', 25, null],
    [75, 73, 'shortfall', 74, '1120.00'],
    [30, 32, 'met', 29, null],
    [30, 33, 'over', 29, null],
  ])('%i committed, %i counted: %s', (commitment, count, verdict, minimum, penalty) => {
    const ledger = billed('2016-03-01', tpp(3, commitment), held(count));
    expect(ledger.details('annual-review', 'verdict', 'minimum', 'counted')).toEqual([
      [FIRST, verdict, minimum, count],
    ]);
    expect(ledger.amounts('shortfall-penalty')).toEqual(penalty ? [[FIRST, penalty]] : []);
    const reason = verdict === 'over' ? 'growth' : 'shortfall';
    expect(changes(ledger)).toEqual(verdict === 'met' ? [] : [[CLOSE, reason, count]]);
  });

  test.each([
    [['CA', 'NV'], 50, 50, 'met', null],
    [['CA', 'NV'], 50, 49, 'shortfall', null],
    [['CA', 'NV'], 50, 48, 'shortfall', '1120.00'],
    [['CA'], 50, 49, 'met', null],
    [['CA', 'IL', 'IN', 'NV'], 100, 90, 'shortfall', '8960.00'],
    [['AZ', 'CA', 'IL', 'IN', 'NV'], 125, 123, 'shortfall', null], // 98% is 122.5
    [['AZ', 'CA', 'IL', 'IN', 'NV'], 125, 122, 'shortfall', '1120.00'],
  ])(
    'in %j, %i committed and %i counted: the base has no allowance, but pays from 98%',
    (states, commitment, count, verdict, penalty) => {
      const ledger = billed(CLOSE, tpp(3, commitment, { states }), held(count));
      expect(ledger.details('annual-review', 'verdict')).toEqual([[FIRST, verdict]]);
      expect(ledger.amounts('shortfall-penalty')).toEqual(penalty ? [[FIRST, penalty]] : []);
      expect(changes(ledger)).toEqual(verdict === 'met' ? [] : [[CLOSE, 'shortfall', count]]);
    },
  );

  test('the workings say where the counts come from', () => {
    const ledger = billed(FIRST, tpp(3, 100), held(90));
    expect(ledger.of('annual-review')[0].working).toBe(
      'shortfall: 90 counted; a commitment of 100 calls for 98 (98%) to 105 (105%)',
    );
    expect(ledger.of('shortfall-penalty')[0].details.steps).toContain(
      'The charge is for 8 terminations: 98 (98% of the commitment of 100) less the 90 counted.',
    );
  });

  test('later years use the lighter formula, at expiry too', () => {
    const losses = [disconnect('2016-06-01', 'a'), disconnect('2017-06-01', 'b')];
    const ledger = billed('2018-01-01', tpp(3, 100), held(80), held(10, 'a'), held(10, 'b'), losses);
    expect(ledger.amounts('shortfall-penalty')).toEqual([
      ['2017-01-01', '2240.00'],
      ['2018-01-01', '560.00'],
    ]);
  });

  test('the only review of a 1-year term is in its first year', () => {
    expect(billed(FIRST, tpp(1, 25), held(24)).amounts('shortfall-penalty')).toEqual([[FIRST, '740.00']]);
  });

  test.each([
    ['its terminations', [held(48)], '1120.00'],
    ['two states', [held(47), held(1, 'n', 'NV')], '640.00'],
    ['its states, with no terminations', [], '31360.00'],
  ])('the penalty takes the lowest rate among %s', (_what, circuits, amount) => {
    const cuts = publish('2015-06-01', [
      { plan: 'ds1-tpp', state: 'NV', monthly: '100.00' },
      { plan: 'ds1-tpp', state: 'WA', monthly: '50.00' },
    ]);
    const ledger = billed(FIRST, tpp(3, 50, { states: ['CA', 'NV'] }), circuits, cuts);
    expect(ledger.amounts('shortfall-penalty')).toEqual([[FIRST, amount]]);
  });

  test('terminations added on the anniversary cure nothing', () => {
    const ledger = billed(CLOSE, tpp(3, 100), held(90), add(FIRST, 'd', 'ds1', ends(10)));
    expect(ledger.amounts('shortfall-penalty')).toEqual([[FIRST, '8960.00']]);
    expect(changes(ledger)).toEqual([[CLOSE, 'shortfall', 90]]);
  });

  test('the same commitment answers a shortfall', () => {
    const ledger = billed(CLOSE, tpp(3, 100), held(90), commit(CLOSE, 100));
    expect(changes(ledger)).toEqual([[CLOSE, 'commitment-confirmed', 100]]);
  });

  test('a commitment left below the base has no allowance', () => {
    const ledger = billed('2017-01-01', tpp(3, 50, { states: ['CA', 'NV'] }), held(40));
    expect(ledger.details('annual-review', 'commitment', 'minimum')).toEqual([
      [FIRST, 50, 50],
      ['2017-01-01', 40, 40],
    ]);
  });
});

describe('changing the commitment, 7.2.1(G)(4), (6)', () => {
  test.each([
    [100, CLOSE, 90, '11200.00'],
    [98, CLOSE, 90, '11200.00'],
    [100, CLOSE, 25, '84000.00'],
    [100, '2017-01-15', 90, '2800.00'],
    [90, CLOSE, 85, '5600.00'],
    [90, CLOSE, 90, null],
    [90, CLOSE, 95, null],
    [100, '2015-06-01', 102, null],
  ])('with %i counted of 100, a change on %s to %i costs %s', (count, on, to, amount) => {
    const ledger = billed(on, tpp(3, 100), held(count), commit(on, to));
    expect(ledger.amounts('commitment-reduction')).toEqual(amount ? [[on, amount]] : []);
    expect(changes(ledger)).toEqual([[on, to > 100 ? 'commitment-increased' : 'commitment-decreased', to]]);
  });

  test.each([
    ['2015-12-31', 90, 'no-open-window'],
    ['2016-02-01', 90, 'no-open-window'],
    ['2018-01-10', 90, 'no-open-window'],
    [CLOSE, 24, 'commitment-too-low'],
  ])('a decrease on %s to %i is rejected', (on, to, code) => {
    expect(billed(on, tpp(3, 100), held(100), commit(on, to)).rejections()).toEqual([[on, code]]);
  });

  test('a second decrease pays only for its own units', () => {
    const ledger = billed(CLOSE, tpp(3, 100), held(90), commit(FIRST, 85), commit(CLOSE, 83));
    expect(ledger.amounts('commitment-reduction')).toEqual([
      [FIRST, '5600.00'],
      [CLOSE, '2240.00'],
    ]);
  });

  test.each([
    ['2016-03-02', [['2016-03-02', '11200.00']]],
    ['2016-03-03', []],
  ])('a notice received on 1 February allows a decrease until 2 March: %s', (on, charged) => {
    const ledger = billed(on, tpp(3, 100), held(100), noticeReceived(FIRST, '2016-02-01'), commit(on, 90));
    expect(ledger.amounts('commitment-reduction')).toEqual(charged);
  });
});

describe('converting terminations, 7.2.1(G)(6)', () => {
  const over = (moved) => [tpp(3, 100), held(110 - moved), held(moved, 'x')];

  test('the notice counts those above the ceiling', () => {
    expect(billed(FIRST, over(1)).details('notice', 'code', 'terminations')).toEqual([
      [FIRST, 'convert-terminations', 5],
    ]);
  });

  test.each([
    [5, CLOSE, []],
    [4, CLOSE, [[CLOSE, 'growth', 106]]],
    [5, '2016-02-01', [[CLOSE, 'growth', 110]]],
  ])('%i of 110 moved off on %s', (moved, on, changed) => {
    expect(changes(billed('2016-03-01', over(moved), move(on, 'x', null)))).toEqual(changed);
  });

  test.each([
    ['2016-01-15', '2016-11-14', 'p', [['2016-11-14', 'rejoin-barred']]],
    ['2016-01-15', '2016-11-14', 'q', [['2016-11-14', 'rejoin-barred']]],
    ['2016-01-15', '2016-11-15', 'p', []],
    ['2016-02-01', '2016-03-01', 'p', []],
  ])('moved off on %s, back on %s to plan %s', (off, back, planId, rejected) => {
    const other = tpp(5, 25, { planId: 'q' });
    expect(billed(back, over(5), other, move(off, 'x', null), move(back, 'x', planId)).rejections()).toEqual(rejected);
  });

  test.each([
    [100, 0, 110],
    [90, 0, 110],
    [104, 0, 110], // 105% is 109.2
    [105, 0, null], // 105% is 110.25
    [102, 2, 108], // 105% is 107.1
    [102, 3, null],
    [99, 5, 105], // 105% is 103.95
  ])('an answer of %i with %i of 110 moved off is tested again at the end', (answer, moved, grown) => {
    const moves = moved ? move('2016-01-20', 'x', null) : [];
    const ledger = billed(CLOSE, over(moved || 1), commit('2016-01-10', answer), moves);
    expect(changes(ledger).slice(1)).toEqual(grown ? [[CLOSE, 'growth', grown]] : []);
  });

  test('no bar follows a review that was met', () => {
    const moves = [move('2016-01-15', 'x', null), move('2016-03-01', 'x', 'p')];
    expect(billed('2016-03-01', tpp(3, 100), held(98), held(2, 'x'), moves).rejections()).toEqual([]);
  });

  test('a reused circuit id has no bar', () => {
    const reuse = [disconnect('2016-02-10', 'x'), existing('2016-03-01', 'x', 'ds1', ends(2))];
    expect(billed('2016-03-31', over(5), move(CLOSE, 'x', null), reuse).month('2016-03')).toBe('18725.00');
  });
});

describe('window-from-receipt, 7.2.1(G)(6)', () => {
  const chosen = (on = '2015-01-01') => ({
    type: 'readings.chosen',
    effectiveOn: on,
    readings: ['window-from-receipt'],
  });

  test.each([90, 110])('without a notice, a count of %i never becomes the commitment', (count) => {
    expect(changes(billed('2017-01-01', chosen(), tpp(3, 100), held(count)))).toEqual([]);
  });

  test('a notice gives the window its end', () => {
    const ledger = billed('2016-06-01', chosen(), tpp(3, 100), held(110), noticeReceived(FIRST, '2016-02-01'));
    expect(changes(ledger)).toEqual([['2016-03-02', 'growth', 110]]);
  });

  test('a late decrease is priced from the anniversary', () => {
    const ledger = billed('2016-12-31', chosen(), tpp(3, 100), held(100), commit('2016-12-31', 90));
    expect(ledger.amounts('commitment-reduction')).toEqual([['2016-12-31', '11200.00']]);
    expect(ledger.of('commitment-reduction')[0].readings).toContain('window-from-receipt');
  });

  test('a late conversion is barred from rejoining', () => {
    const moves = [move('2016-09-01', 'x', null), move('2017-06-30', 'x', 'p')];
    expect(billed('2017-06-30', chosen(), tpp(3, 100), held(105), held(5, 'x'), moves).rejections()).toEqual([
      ['2017-06-30', 'rejoin-barred'],
    ]);
  });

  test('a choice after the review leaves its window alone', () => {
    expect(changes(billed(CLOSE, chosen('2016-01-02'), tpp(3, 100), held(110)))).toEqual([[CLOSE, 'growth', 110]]);
  });

  test('the last window closes at expiry', () => {
    const ledger = billed('2018-01-10', chosen(), tpp(3, 100), held(100), commit('2018-01-10', 90));
    expect(ledger.rejections()).toEqual([['2018-01-10', 'no-open-window']]);
  });
});
