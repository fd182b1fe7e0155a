import { toRate } from '#money';
import { Publication } from './publication.js';
import { RateBook } from './rate-book.js';

// Filed in 5.7.18(A)(4) at $153.40 a month and $450.00 to install.
const oregon = {
  plan: 'ds1-tvp',
  termYears: 5,
  level: 61,
  service: 'ds1',
  element: 'sal',
  state: 'OR',
  cdl: 'secondary',
};
const FILED = '153.40 tariff:5.7.18(A)(4)';

const publication = (accountId, id, effectiveOn, rates, cause = 'company') =>
  new Publication({ type: 'rates.published', accountId, id, effectiveOn, rates, cause });
const own = (id, date, monthly, cause?) => publication('acme', id, date, [{ plan: 'ds1-tvp', monthly }], cause);
const general = (id, date, monthly) => publication('*', id, date, [{ plan: 'ds1-tvp', monthly }]);
const ofRows = (...rows) => [publication('acme', 'a', '2015-01-01', rows)];

function rateIn(publications, { on = '2020-01-01', key = oregon, amount = 'monthly' } = {}) {
  const book = new RateBook(publications);
  const rate = book.rate([key], amount, book.editionOn(on));
  return rate && `${toRate(rate.value)} ${rate.source}`;
}

describe('precedence', () => {
  test('a publication holds from its own day', () => {
    const publications = [general('a', '2015-06-01', '160')];
    expect(rateIn(publications, { on: '2015-05-31' })).toBe(FILED);
    expect(rateIn(publications, { on: '2015-06-01' })).toBe('160.00 general:a');
  });

  test.each([
    [
      "the account's own row beats a later general one",
      own('a', '2015-01-01', '140'),
      general('b', '2016-01-01', '160'),
      '140.00 event:a',
    ],
    [
      'and one of the same date and id',
      own('a', '2015-01-01', '140'),
      general('a', '2015-01-01', '160'),
      '140.00 event:a',
    ],
    [
      'the later date beats the later id',
      own('a', '2016-01-01', '140'),
      own('b', '2015-01-01', '160'),
      '140.00 event:a',
    ],
    [
      'on one date the later id wins, as text',
      own('9', '2015-01-01', '140'),
      own('10', '2015-01-01', '160'),
      '140.00 event:9',
    ],
  ])('%s, in either order of arrival', (_name, winner, loser, expected) => {
    expect([rateIn([winner, loser]), rateIn([loser, winner])]).toEqual([expected, expected]);
  });

  test('the last row wins, even over one with more keys', () => {
    expect(rateIn(ofRows({ ...oregon, monthly: '140' }, { plan: 'ds1-tvp', monthly: '160' }))).toBe('160.00 event:a');
  });

  test.each([
    { plan: 'ds1-ettvp' },
    { termYears: 3 },
    { level: 2 },
    { service: 'ds3' },
    { state: 'WA' },
    { cdl: 'ic' },
    { band: 'A' },
  ])('a row with %j does not match', (other) => {
    expect(rateIn(ofRows({ ...oregon, ...other, monthly: '1' }))).toBe(FILED);
  });

  test('a row sets only the amounts that it gives', () => {
    expect(rateIn([own('a', '2015-01-01', '140')], { amount: 'nonrecurring' })).toBe('450.00 tariff:5.7.18(A)(4)');
  });

  test('a rate is missing until it is published, and zero is a rate', () => {
    const key = { ...oregon, state: 'ZZ' };
    expect(rateIn([], { key })).toBeUndefined();
    expect(rateIn([own('a', '2015-01-01', '0')], { key })).toBe('0.00 event:a');
  });
});

describe('restating an amount', () => {
  test('keeps the earlier source, however the amount is written', () => {
    expect(rateIn([general('a', '2015-01-01', '153.4')])).toBe(FILED);
  });

  test("still shields the account's rate from general changes", () => {
    expect(rateIn([own('a', '2015-01-01', '153.40'), general('b', '2016-01-01', '160')])).toBe(FILED);
  });

  test('is a new source after a change in between', () => {
    expect(rateIn([own('a', '2015-01-01', '160'), own('b', '2016-01-01', '153.40')])).toBe('153.40 event:b');
  });
});

describe('DS1 OPP rates', () => {
  const termination = { service: 'ds1', element: 'channel-termination', zone: 1 };
  const publications = ofRows({ plan: 'month-to-month', monthly: '100.10', nonrecurring: '1' });

  // $100.10 less 5%, 15% and 25% is $95.095, $85.085 and $75.075.
  test.each([
    [1, '95.10'],
    [3, '85.09'],
    [5, '75.08'],
  ])('for %i years follow the month-to-month rate, to the cent', (termYears, rate) => {
    expect(rateIn(publications, { key: { plan: 'opp', termYears, ...termination } })).toBe(`${rate} event:a`);
  });

  test('are not derived for installation or for a DS3', () => {
    const key = { plan: 'opp', termYears: 3, ...termination };
    expect(rateIn(publications, { key, amount: 'nonrecurring' })).toBe('574.00 tariff:7.16.4(A)');
    expect(publications[0].amountsFor({ ...key, service: 'ds3' })).toEqual({});
  });
});

describe('the lowest rate in force', () => {
  const lowest = (publications, restructuresApply = false) =>
    toRate(new RateBook(publications).lowestRate([oregon], 'monthly', { from: 0, to: 2, restructuresApply }).value);
  const cut = own('a', '2015-01-01', '140');

  test('keeps a decrease through a later increase', () => {
    expect(lowest([cut, own('b', '2016-01-01', '160')])).toBe('140.00');
  });

  test('ignores a rate that was overridden on its own day', () => {
    expect(lowest([cut, own('b', '2015-01-01', '160')])).toBe('153.40');
  });

  test('starts afresh at a zone restructure, only where those apply', () => {
    const publications = [cut, own('b', '2016-01-01', '160', 'zone-restructure')];
    expect([lowest(publications, true), lowest(publications, false)]).toEqual(['160.00', '140.00']);
  });
});

test('rate protection agrees with a walk through the days, over every span of a long book', () => {
  const causes = ['company', 'fcc', 'company', 'company', 'zone-restructure', 'company', 'company'];
  const dayOf = (at) => `${2000 + Math.floor(at / 1.5)}-01-01`;
  const events = Array.from({ length: 90 }, (_, at) =>
    own(`p${100 + at}`, dayOf(at), String(120 + ((at * 37) % 53)), causes[at % causes.length]),
  );
  const book = new RateBook(events);
  const held = events.filter((each, at) => each.effectiveOn !== events[at + 1]?.effectiveOn);
  const passesOn = (date) => date >= '2020' && date < '2040';
  const fccPasses = book.fccPasses(passesOn);
  for (const restructuresApply of [false, true]) {
    held.forEach((start, at) => {
      let expected = Infinity;
      for (const { effectiveOn, event } of held.slice(at)) {
        const overrides = event.cause === 'zone-restructure' || (event.cause === 'fcc' && passesOn(effectiveOn));
        expected = Math.min(Number(event.rates[0].monthly), restructuresApply && overrides ? Infinity : expected);
        const span = { from: book.editionOn(start.effectiveOn), to: book.editionOn(effectiveOn) };
        const { value } = book.lowestRate([oregon], 'monthly', { ...span, restructuresApply, fccPasses });
        expect(value.toNumber()).toBe(expected);
      }
    });
  }
});
