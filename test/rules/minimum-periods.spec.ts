import { addMonths } from '#calendar';
import { createEngine } from '#plans';
import { BARE, ds3, START } from './ds3-tvp.given.js';
import {
  add,
  billed,
  cancel,
  change,
  disconnect,
  enroll,
  existing,
  lengthen,
  move,
  publish,
  sal,
  toEvents,
} from './given.js';

const END = '2016-12-31';
const charges = (...events) => billed(END, events).amounts('minimum-period-charge');
const ettvp = (fields?, on = START) => enroll(on, 'ds1-ettvp', 8, { commitment: 4000, ...fields });
const ds3Plan = (fields?) => enroll(START, 'ds3-tvp', 5, { commitment: 20, ...fields });
const old = (quantity = 1) => existing(START, 'c', 'ds1', sal(quantity));

describe.each([
  { name: 'an ETTVP', plan: ettvp, service: 'ds1', units: sal, rate: 120 },
  { name: 'a DS3 plan', plan: ds3Plan, service: 'ds3', units: ds3, rate: 990 },
])('on $name', ({ plan, service, units, rate }) => {
  const salMonths = (count) => `${rate * count}.00`;
  const held = (quantity = 1, fields?) => existing(START, 'c', service, units(quantity), fields);
  const resize = (on, quantity) => change(on, 'c', units(quantity));
  const grownTwice = [plan(), held(), resize('2015-02-01', 3), resize('2015-05-01', 4)];

  test.each([
    ['2016-01-01', [['2016-01-01', salMonths(2)]]],
    ['2016-02-01', []],
  ])('two extra SALs of 1 February are disconnected on %s', (on, expected) => {
    expect(charges(plan(), held(5), resize('2015-02-01', 7), disconnect(on, 'c'))).toEqual(expected);
  });

  test("SALs added on the plan's first day have no period", () => {
    expect(charges(plan(), held(), resize(START, 2), disconnect('2015-09-01', 'c'))).toEqual([]);
  });

  test('a disconnect charges every period in one entry, and each SAL once', () => {
    const events = [plan(), add('2015-02-01', 'c', service, units(2)), resize('2015-05-01', 3)];
    const [entry, ...others] = billed(END, events, disconnect('2015-09-01', 'c')).of('minimum-period-charge');
    expect([entry.amount, entry.details.endsOn, others]).toEqual([salMonths(2 * 5 + 8), '2016-05-01', []]);
    expect(entry.working).toContain('; 5 months, to 2016-02-01 and 8 months, to 2016-05-01');
  });

  test('the SALs added last go missing first, and are not charged again', () => {
    expect(charges(grownTwice, resize('2015-09-01', 2), disconnect('2015-10-01', 'c'))).toEqual([
      ['2015-09-01', salMonths(8 + 5)],
      ['2015-10-01', salMonths(4)],
    ]);
  });

  test('once the plan has ended, extra SALs keep its rates, and a SAL in a freed position has no period', () => {
    const later = [cancel('2015-06-01'), publish('2015-07-01', { plan: plan().plan, monthly: '5000.00' })];
    const resized = [resize('2015-08-01', 3), resize('2015-08-02', 4), disconnect('2015-09-01', 'c')];
    expect(charges(grownTwice, later, resized)).toEqual([
      ['2015-08-01', salMonths(9)],
      ['2015-09-01', salMonths(2 * 5)],
    ]);
  });

  test('a snapshot keeps the periods', () => {
    const events = toEvents([grownTwice, disconnect('2015-09-01', 'c')]);
    const first = createEngine().fold(events);
    Array.from(first.through('2015-06-30'));
    const entries = [...createEngine().fold(events, first.snapshot()).through('2015-09-01')].at(-1).entries;
    expect(entries.map(({ content }) => content.amount)).toEqual([salMonths(2 * 5 + 8)]);
  });

  test.each([
    ['2014-06-01', '2014-06-01', []],
    ['2014-05-31', '2014-06-01', [['2015-05-01', salMonths(1)]]],
    ['2013-06-01', '2014-05-01', []],
    ['2013-06-01', START, [['2015-05-01', salMonths(8)]]],
  ])('a takeover of a term from %s, with a circuit established on %s', (termStart, establishedOn, expected) => {
    expect(charges(plan({ termStart }), held(1, { establishedOn }), disconnect('2015-05-01', 'c'))).toEqual(expected);
  });

  test('a takeover covers a circuit that is moved or taken in that day', () => {
    const before = add('2014-10-01', 'c', service, units(), { planId: undefined });
    const joining = service === 'ds1' ? move(START, 'c', 'p') : [];
    expect(charges(before, plan({ termStart: '2014-01-01' }), joining, disconnect('2015-05-01', 'c'))).toEqual([
      ['2015-05-01', salMonths(5)],
    ]);
  });
});

test('a period covers the SAL that is listed at its position, whatever its type', () => {
  const events = [ds3Plan(), existing(START, 'c', 'ds3', ds3()), change('2015-02-01', 'c', [ds3(), ds3(1, BARE)])];
  const leave = disconnect('2015-09-01', 'c');
  expect(charges(events, leave)).toEqual([['2015-09-01', '3960.00']]); // $792 x 5
  expect(charges(events, change('2015-03-01', 'c', [ds3(1, BARE), ds3()]), leave)).toEqual([['2015-09-01', '4950.00']]);
});

test('extra SALs on a TVP have no period', () => {
  const tvp = enroll(START, 'ds1-tvp', 3, { commitment: 2 });
  expect(charges(tvp, old(), change('2015-02-01', 'c', sal(2)), disconnect('2015-09-01', 'c'))).toEqual([]);
});

test('a TVP that is taken over and converted on one day gives its circuits no period', () => {
  const tvp = enroll(START, 'ds1-tvp', 3, { commitment: 4000, termStart: '2014-01-01' });
  const young = existing(START, 'c', 'ds1', sal(), { establishedOn: '2014-10-01' });
  const ledger = billed(END, tvp, lengthen(START, 8), young, disconnect('2015-05-01', 'c'));
  expect([ledger.rejections(), ledger.of('minimum-period-charge')]).toEqual([[], []]);
});

test.each([
  ['2016-01-31', [['2016-01-31', 'minimum-period']]],
  ['2016-02-01', []],
])("an extra SAL's period bars a move off the ETTVP: %s", (on, expected) => {
  const ledger = billed(END, ettvp(), old(), change('2015-02-01', 'c', sal(2)), move(on, 'c', null));
  expect(ledger.rejections()).toEqual(expected);
});

describe("a second ETTVP's period for the whole circuit", () => {
  const JUNE = '2015-06-01';
  const first = [ettvp(), add('2015-02-01', 'c', 'ds1', sal()), change('2015-05-01', 'c', sal(2)), cancel(JUNE)];
  const leave = disconnect('2015-09-01', 'c');

  test('replaces those that end no later', () => {
    const second = [ettvp({ planId: 'q' }, JUNE), move(addMonths(JUNE, 1), 'c', 'q')];
    expect(charges(first, second, leave)).toEqual([['2015-09-01', '2400.00']]); // $120 x 2 x 10
  });

  test('leaves one that ends later', () => {
    const second = [ettvp({ planId: 'q', termStart: START }, JUNE), move(JUNE, 'c', 'q')];
    expect(charges(first, second, leave)).toEqual([['2015-09-01', '1560.00']]); // $120 x (5 + 8)
  });
});
