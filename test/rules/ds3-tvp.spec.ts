import { BARE, changes, ds3, reviews, sals, START, tvp } from './ds3-tvp.given.js';
import { add, billed, change, commit, disconnect, enroll, move, noticeReceived, upgrade } from './given.js';

const penalties = (ledger) => ledger.amounts('shortfall-penalty');

describe('enrollment and levels, 5.6.19(B), (C)', () => {
  test.each([
    [20, '990.00'],
    [49, '990.00'],
    [50, '975.00'],
    [149, '975.00'],
    [150, '950.00'],
    [274, '950.00'],
    [275, '900.00'],
    [499, '900.00'],
    [500, '855.00'],
  ])('a commitment of %i bills %s', (commitment, rate) => {
    expect(billed('2015-01-31', tvp(5, commitment), sals(1)).month('2015-01')).toBe(rate);
  });

  test.each([
    [3, 19, [[START, 'commitment-too-low']]],
    [4, 20, [[START, 'term-not-offered']]],
    [3, 20, []],
    [7, 20, []],
  ])('%i years at %i SALs', (years, commitment, rejections) => {
    expect(billed(START, tvp(years, commitment)).rejections()).toEqual(rejections);
  });
});

describe('membership, 5.6.19(B), (D)', () => {
  const onlyA = tvp(5, 20, { acnas: ['AAA'] });
  const both = [sals(2, 'a', { acna: 'AAA', on: '2014-12-01' }), sals(3, 'b', { acna: 'BBB' })];

  test('takes the SALs of its ACNAs, those already in service too', () => {
    expect(billed('2015-01-31', onlyA, both).month('2015-01')).toBe('1980.00');
    expect(billed('2015-01-31', tvp(5, 20), both).month('2015-01')).toBe('4950.00');
  });

  test.each([
    [['AAA'], [[START, 'acna-taken']]],
    [undefined, [[START, 'acna-taken']]],
    [['BBB'], []],
  ])('a second plan for %j', (acnas, rejections) => {
    expect(billed(START, onlyA, tvp(3, 20, { planId: 'q', acnas })).rejections()).toEqual(rejections);
  });

  test.each([
    [22, '1980.00', [['2015-02-01', 'increase-too-small']]],
    [23, '4950.00', []],
  ])('adding an ACNA of 3 SALs at a commitment of %i', (commitment, month, rejections) => {
    const ledger = billed('2015-02-28', onlyA, both, commit('2015-02-01', commitment, { addAcnas: ['BBB'] }));
    expect([ledger.month('2015-02'), ledger.rejections()]).toEqual([month, rejections]);
  });

  test('a SAL cannot be moved off', () => {
    expect(billed('2015-02-01', tvp(5, 20), sals(1), move('2015-02-01', 'c', null)).rejections()).toEqual([
      ['2015-02-01', 'membership-automatic'],
    ]);
  });

  test('a SAL that names a plan of another ACNA goes into service without it', () => {
    const ledger = billed('2015-01-31', onlyA, sals(1, 'c', { acna: 'BBB', planId: 'p' }));
    expect(ledger.rejections()).toEqual([[START, 'acna-not-covered']]);
    expect(ledger.amounts('unrated')).toEqual([['2015-01-31', null]]);
  });

  test('a SAL with no price joins when a change gives it one', () => {
    const ledger = billed(
      '2015-02-28',
      tvp(5, 20),
      sals(1, 'c', { keys: { electronics: undefined } }),
      change('2015-02-01', 'c', ds3()),
    );
    expect(ledger.amounts('monthly-charge')).toEqual([['2015-02-28', '990.00']]);
  });
});

describe('annual review, 5.6.19(E), (F)', () => {
  test.each([
    [101, 90, 'shortfall', 98, [['2016-01-01', '93600.00']], []],
    [100, 96, 'shortfall', 97, [['2016-01-01', '11700.00']], []],
    [100, 97, 'met', 97, [], []],
    [48, 47, 'met', 47, [], []],
    [100, 130, 'met', 97, [], []],
    [100, 131, 'over', 97, [], [['2016-01-01', 'growth', 116]]],
    [100, 137, 'over', 97, [], [['2016-01-01', 'growth', 119]]],
    [25, 32, 'met', 24, [], []],
    [25, 33, 'over', 24, [], [['2016-01-01', 'growth', 29]]],
    [45, 59, 'over', 44, [], [['2016-01-01', 'growth', 52]]],
    [25, 34, 'over', 24, [], [['2016-01-01', 'growth', 30]]],
  ])('a commitment of %i with %i SALs: %s', (commitment, count, verdict, minimum, penalty, changed) => {
    const ledger = billed('2016-03-01', tvp(5, commitment), sals(count));
    expect(reviews(ledger)).toEqual([['2016-01-01', verdict, minimum, count]]);
    expect([penalties(ledger), changes(ledger)]).toEqual([penalty, changed]);
  });

  test.each([
    ['2015-06-30', '6825.00'],
    ['2015-07-01', '5850.00'],
  ])('the 97th SAL leaves on %s', (on, penalty) => {
    expect(penalties(billed('2016-01-01', tvp(5, 100), sals(96), sals(1, 'd'), disconnect(on, 'd')))).toEqual([
      ['2016-01-01', penalty],
    ]);
  });

  test.each([
    [45, 58, '2015-07-01', 58.5, 58.5, []],
    [45, 58, '2015-06-30', 703 / 12, 58.5, [['2016-01-01', 'growth', 52]]],
    [41, 53, '2015-10-01', 53.25, 53.3, []],
    [41, 53, '2015-09-30', 640 / 12, 53.3, [['2016-01-01', 'growth', 48]]],
  ])(
    'the ceiling of %i is not rounded: %i SALs, and one more from %s',
    (commitment, count, on, average, ceiling, changed) => {
      const ledger = billed('2016-01-01', tvp(5, commitment), sals(count), sals(1, 'd', { on }));
      expect(ledger.details('annual-review', 'counted', 'exactCeiling')).toEqual([['2016-01-01', average, ceiling]]);
      expect(changes(ledger)).toEqual(changed);
    },
  );

  test('`ceiling` stays whole: it is the highest steady count that is met', () => {
    expect(billed('2016-01-01', tvp(5, 45), sals(58)).details('annual-review', 'verdict', 'ceiling')).toEqual([
      ['2016-01-01', 'met', 58],
    ]);
  });

  test('each review lists its own twelve counts, those before a takeover too', () => {
    const on = '2015-04-20';
    const plan = enroll(on, 'ds3-tvp', 5, { commitment: 20, termStart: '2014-01-15' });
    const ledger = billed('2017-01-15', plan, sals(20, 'c', { on }), change('2015-11-15', 'c', ds3(23)));
    const [first, second] = ledger.of('annual-review').map(({ details }) => details.counts as { on; count }[]);
    expect(first.map(({ count }) => count)).toEqual([...Array(10).fill(20), 23, 23]);
    expect([first[0].on, first[11].on, second[0].on]).toEqual(['2015-02-14', '2016-01-14', '2016-02-14']);
    expect(second.map(({ count }) => count)).toEqual(Array(12).fill(23));
  });

  test('an average one twelfth above 130% raises the commitment', () => {
    expect(changes(billed('2016-01-01', tvp(5, 100), sals(130), sals(1, 'd', { on: '2015-12-31' })))).toEqual([
      ['2016-01-01', 'growth', 116],
    ]);
  });

  test.each([
    [10, 8, '11880.00'],
    [9, 9, '9504.00'],
    [8, 10, '9504.00'],
  ])('%i SALs with electronics and %i without', (equipped, bare, penalty) => {
    expect(penalties(billed('2016-01-01', tvp(5, 20), sals(equipped), sals(bare, 'd', { keys: BARE })))).toEqual([
      ['2016-01-01', penalty],
    ]);
  });

  test('no SALs are priced as the cheapest type', () => {
    expect(penalties(billed('2016-01-01', tvp(5, 20)))).toEqual([['2016-01-01', '180576.00']]);
  });

  test('a takeover counts its circuits, as they joined, in the months before it', () => {
    const on = '2015-07-01';
    const ledger = billed(
      '2016-01-01',
      enroll(on, 'ds3-tvp', 5, { commitment: 20, termStart: START }),
      sals(20, 'c', { on }),
      change('2015-07-02', 'c', ds3(10)),
    );
    expect(reviews(ledger)).toEqual([['2016-01-01', 'shortfall', 19, 15]]);
  });
});

describe('buy-down, 5.6.19(G)', () => {
  test.each([
    ['2017-01-01', 93, [['2017-01-01', '56160.00']], []],
    ['2017-01-31', 93, [['2017-01-31', '56160.00']], []],
    ['2017-02-01', 93, [], [['2017-02-01', 'no-open-window']]],
    ['2017-01-10', 20, [['2017-01-10', '568620.00']], []],
    ['2017-01-10', 19, [], [['2017-01-10', 'commitment-too-low']]],
    ['2017-02-01', 150, [], []],
  ])('on %s from 101 to %i', (on, commitment, charges, rejections) => {
    const ledger = billed('2017-02-01', tvp(5, 101), sals(101), commit(on, commitment));
    expect([ledger.amounts('commitment-reduction'), ledger.rejections()]).toEqual([charges, rejections]);
  });

  test('is priced at the level that the ratchet reached: $975 x 48 x 10 x 20%', () => {
    expect(
      billed('2016-01-10', tvp(5, 40), sals(60), commit('2016-01-10', 40)).amounts('commitment-reduction'),
    ).toEqual([['2016-01-10', '93600.00']]);
  });

  test('a late notice does not lengthen the window', () => {
    const ledger = billed(
      '2016-02-10',
      tvp(5, 30),
      sals(30),
      noticeReceived('2016-01-01', '2016-01-20'),
      commit('2016-02-10', 25),
    );
    expect(ledger.rejections()).toEqual([
      ['2016-01-01', 'not-applicable'],
      ['2016-02-10', 'no-open-window'],
    ]);
  });
});

describe('upgrades, 5.6.19(J)', () => {
  const on = '2015-07-01';
  const evidence = {
    to: 'optical',
    sameCarrier: true,
    sameLocations: true,
    orderedTogether: true,
    disconnectPon: 'D1',
    installDueOn: on,
    termMonths: 60,
    noticeOn: on,
    ds3Equivalents: 3,
  };

  test.each([
    [{}, []],
    [{ sameCarrier: false }, ['same-carrier']],
    [{ sameLocations: undefined }, ['same-locations']],
    [{ orderedTogether: false }, ['ordered-together']],
    [{ disconnectPon: undefined }, ['disconnect-pon']],
    [{ installDueOn: '2015-09-29' }, []],
    [{ installDueOn: '2015-09-30' }, ['install-due-date']],
    [{ installDueOn: '2015-04-02' }, []],
    [{ installDueOn: '2015-04-01' }, ['install-due-date']],
    [{ termMonths: 59 }, ['term-length']],
    [{ termMonths: 36, longestTermOffered: true }, []],
    [{ noticeOn: '2016-01-31' }, []],
    [{ noticeOn: '2016-02-01' }, ['notice-in-time']],
    [{ noticeOn: undefined }, ['notice']],
    [{ ds3Equivalents: undefined }, ['bandwidth']],
  ])('%j fails %j', (fields, failed) => {
    const ledger = billed(on, tvp(5, 20), sals(1), upgrade(on, 'c', { ...evidence, ...fields }));
    expect(ledger.details('upgrade-review', 'qualified', 'failed')).toEqual([[on, failed.length === 0, failed]]);
  });

  test('one OC-3 replaces three circuits, not four', () => {
    const events = ['a', 'b', 'c', 'd'].map((id) => [
      sals(1, id),
      upgrade(on, id, { ...evidence, replacementId: 'oc3' }),
    ]);
    expect(billed(on, tvp(5, 20), events).details('upgrade-review', 'failed')).toEqual([
      [on, []],
      [on, []],
      [on, []],
      [on, ['bandwidth']],
    ]);
  });

  test.each([
    [130, []],
    [129, [['2017-01-01', '11400.00']]],
  ])('20 upgraded SALs count in full all term, beside %i against 155', (count, penalty) => {
    const ledger = billed(
      '2017-01-01',
      tvp(5, 155),
      sals(count),
      sals(20, 'd'),
      upgrade(on, 'd', { ...evidence, ds3Equivalents: 48 }),
    );
    expect(penalties(ledger)).toEqual(penalty);
  });
});

describe('minimum period, 5.6.19(M)', () => {
  test.each([
    ['2015-02-01', '2015-09-01', [['2015-09-01', '4500.00']]],
    ['2015-02-01', '2016-01-30', [['2016-01-30', '30.00']]],
    ['2015-02-01', '2016-02-01', []],
    [START, '2015-09-01', []],
  ])('a new SAL from %s to %s', (from, to, charges) => {
    const ledger = billed(to, tvp(5, 275), add(from, 'c', 'ds3', ds3()), disconnect(to, 'c'));
    expect(ledger.amounts('minimum-period-charge')).toEqual(charges);
    expect(ledger.amounts('nonrecurring-charge')).toEqual([[from, '1000.00']]);
  });

  test('an installed SAL has none', () => {
    expect(
      billed('2015-09-01', tvp(5, 20), sals(1, 'c', { on: '2015-02-01' }), disconnect('2015-09-01', 'c')).amounts(
        'minimum-period-charge',
      ),
    ).toEqual([]);
  });
});
