import { readdirSync, readFileSync } from 'node:fs';
import { EVERY_ACCOUNT } from '#contract';
import { readEvents } from '#files';
import { findingsOf, generalFindingsOf, lookAlikeAccounts, shownTo } from '#findings';
import { createEngine } from '#plans';
import { findings } from '../../libs/library/src/index.js';
import { accountsOf, endOf, ordersOf } from '../bench/accounts.js';
import { SCENARIOS, valid } from '../scenarios/scenario.js';
import { add, change, commit, disconnect, enroll, existing, move, publish, rearrange, sal } from './given.js';
import { toEvents, voidEvent } from './given.js';

const TODAY = '2024-06-15';
const termination = (zone = 1) => ({ element: 'channel-termination', zone });
const order = (id, on, circuitId, fields?) => add(on, circuitId, 'ds1', termination(), { id, planId: null, ...fields });
/** 5.7.18(A)(3): a SAL in Oregon is 181.58 a month on this plan. */
const TVP = [
  enroll('2022-01-01', 'ds1-tvp', 3, { commitment: 2 }),
  existing('2022-01-01', 'base', 'ds1', sal(2), { id: 'base' }),
];
const oneSal = (id, on, fields?) => existing(on, id.split('-')[0], 'ds1', sal(), { id, ...fields });
const clear = ({ id }, fields?) => ({ type: 'finding.cleared', findingId: id, ...fields });
const eventsIn = (name: string) => readEvents([{ name, bytes: readFileSync(name) }], {}).map(({ event }) => event);
const brief = (found) => found.map(({ code, eventIds }) => [code, ...eventIds].join(' '));

/** A date among the steps is a close through that date. */
function logOf(steps) {
  const flat = steps.flat(Infinity);
  const events = toEvents(flat.filter((step) => typeof step !== 'string'));
  const arrivals: any[] = [];
  let closedThrough: string | null = null;
  for (const step of flat) {
    if (typeof step === 'string') closedThrough = step;
    else arrivals.push({ event: events[arrivals.length], closedThrough });
  }
  return { arrivals, closedThrough, today: TODAY };
}
const all = (...steps) => findingsOf({ ...logOf(steps), accountId: 'acme', general: [], engine: createEngine() });
const found = (...steps) => all(...steps).filter(({ code }) => code !== 'new-account');

describe('the files of ordinary mistakes', () => {
  test.each([
    ['year-typo', ['back-billing o2']],
    ['mistyped-void', ['void-hits-nothing v1 order-1010']],
    ['wrong-account', ['void-hits-nothing o1b']],
    ['supersedes-itself', ['void-hits-nothing o1']],
    ['superseded-twice', ['doubtful-correction o1-fix o1-fix2 o1']],
    ['supersedes-other-circuit', ['doubtful-correction o21 o11']],
    ['work-sent-twice', ['possible-duplicate w1 w1-retry']],
    ['look-alike-ids', ['look-alike-id o1 o2', 'look-alike-id o3 o4', 'look-alike-id']],
    ['same-day-changes', ['same-day-changes order-10 order-9']],
    ['readd-then-move', ['same-day-changes o4 o2 o3']],
  ])('%s', (name, expected) => {
    expect(brief(findings(eventsIn(`test/mistakes/${name}.ndjson`), '2024-12-31'))).toEqual(expected);
  });

  test('year-typo, sent after a close', () => {
    const [first, typo] = eventsIn('test/mistakes/year-typo.ndjson');
    const [finding, ...others] = found(first, '2020-02-29', typo);
    expect([finding.code, others]).toEqual(['back-billing', []]);
    // March 2002 to February 2020 is 216 months, and there is one installation.
    expect(finding.cost).toContain('in 217 entries');
    expect(JSON.stringify(shownTo(finding, false))).not.toMatch(/\$|\d\.\d\d/);
  });
});

describe('each check, with its near misses and its mends', () => {
  const [o1, o2] = [order('o1', '2024-01-01', 'c1'), order('o2', '2024-01-01', 'c2')];
  const fix = (id, supersedes, circuitId = id) => order(id, '2024-01-02', circuitId, { supersedes });
  const again = (event) => ({ ...event, id: 'again', supersedes: undefined });
  const v = (eventId, id = 'v') => voidEvent(eventId, { id });
  const gone = (on, fields?) => disconnect(on, 'c1', { id: 'd', ...fields });
  const work = (id, on = '2024-02-05', fields?) => ({ ...rearrange(on, 'c1', 'rollover'), id, ...fields });
  const zoned = (id, zone, on = '2024-02-01') => change(on, 'c1', termination(zone), { id });
  const onPlan = ['a', 'b'].map((id) => oneSal(id, '2024-01-01'));
  const circle = [fix('a', 'b'), fix('b', 'a')];
  const opp = enroll('2024-03-11', 'opp', 3);
  const readd = order('o3', '2024-03-11', 'c1');

  test.each<[string, any[], string[]]>([
    ['a disconnect of no circuit', [gone('2024-07-01')], ['will-be-rejected d']],
    ['the same, once its circuit has come', [gone('2024-07-01'), o1], []],
    ['the same, once its day is closed', [gone('2024-03-01'), '2024-03-01'], []],
    ['circuits whose plan is missing', onPlan, ['will-be-rejected a b']],
    [
      'circuits whose plan is itself rejected',
      [onPlan, enroll('2024-01-01', 'ds1-tvp', 4, { id: 'p', commitment: 2 })],
      ['will-be-rejected p a b'],
    ],
    ['an add that is sent twice', [o1, { ...o1, id: 'o9' }], ['will-be-rejected o9']],

    ['a void of nothing', [o1, v('o7')], ['void-hits-nothing v']],
    ['a void of an event', [o1, v('o1')], []],
    ['two voids of an event', [o1, v('o1'), v('o1', 'v2')], []],
    ['a void that came first', [v('o1'), o1], ['void-hits-nothing v o1']],
    ['the same, with the event sent again', [v('o1'), o1, again(o1)], []],
    ['a void of a void', [o1, v('o1'), v('v', 'v2')], ['void-hits-nothing v2 v']],
    ['the same, with the event sent again', [o1, v('o1'), v('v', 'v2'), again(o1)], []],
    ['a void of itself', [v('v')], ['void-hits-nothing v']],
    ['a replacement of nothing that is withdrawn', [fix('f', 'o7'), v('f')], []],
    ['an event that supersedes itself, and is replaced', [fix('f', 'f'), fix('g', 'f')], []],

    ['a chain of corrections', [o1, fix('f', 'o1'), fix('g', 'f')], []],
    ['a fork with a longer arm', [o1, fix('f', 'o1'), fix('g', 'f'), fix('h', 'o1')], ['doubtful-correction f h o1']],
    ['a fork that is mended', [o1, fix('f', 'o1'), fix('g', 'o1'), v('f')], []],
    ['a void of what is replaced', [o1, fix('f', 'o1'), v('o1')], ['doubtful-correction v o1 f']],
    ['the same, mended', [o1, fix('f', 'o1'), v('o1'), v('f', 'v2')], []],
    ['a void, and then a replacement', [o1, v('o1'), fix('f', 'o1')], []],
    ['a circle', circle, ['doubtful-correction a b']],
    ['a circle that is mended', [circle, again(circle[1])], []],
    ['another type for the same circuit', [o1, zoned('z', 2), gone('2024-02-01', { supersedes: 'z' })], []],
    ['another type and circuit, mended', [o1, o2, gone('2024-03-01', { supersedes: 'o2' }), again(o2)], []],

    [
      'work that differs in meta',
      [o1, work('a'), work('b', undefined, { meta: { n: 2 } })],
      ['possible-duplicate a b'],
    ],
    ['work three times', [o1, work('a'), work('b'), work('c')], ['possible-duplicate a b c']],
    ['work on two days', [o1, work('a'), work('b', '2024-02-06')], []],
    ['work of two kinds', [o1, work('a'), work('b', undefined, { work: 'retermination' })], []],
    ['work whose repeat is void', [o1, work('a'), work('b'), v('b')], []],

    ...['C1', 'c 1', 'c\u00ad1', 'ｃ１'].map((id): any => [id, [o1, { ...o2, circuitId: id }], ['look-alike-id']]),
    ['ids that differ in punctuation', [o1, { ...o2, circuitId: 'c-1' }], []],
    ['a misspelt id that is void', [o1, { ...o2, circuitId: 'C1' }, v('o2')], []],

    ['an order a year ahead', [order('a', '2025-06-15', 'a')], []],
    ['two a day later', ['a', 'b'].map((id) => order(id, '2025-06-16', id)), ['far-future a b']],
    ['a far order that is replaced', [order('a', '2042-01-01', 'a'), fix('f', 'a')], []],

    ['changes on two days', [o1, zoned('a', 2), zoned('b', 3, '2024-02-02')], []],
    ['one change twice', [o1, zoned('a', 2), zoned('b', 2)], []],
    ['an add and a change on one day', [o1, zoned('a', 2, '2024-01-01')], []],
    [
      'two commitments on one day',
      [TVP, commit('2024-02-01', 3, { id: 'a' }), commit('2024-02-01', 4, { id: 'b' })],
      ['same-day-changes a b'],
    ],
    ['an id that is used again at once', [o1, gone('2024-03-11'), readd], []],
    [
      'the same, with work that day',
      [o1, gone('2024-03-11'), readd, work('w', '2024-03-11')],
      ['same-day-changes w d o3'],
    ],
    ['a circuit of one day that is moved', [opp, readd, move('2024-03-11', 'c1', 'p'), gone('2024-03-11')], []],
  ])('%# %s', (_, steps, expected) => {
    const lines = brief(found(steps)).map((line) => line.replace(/^(look-alike-id).*/, '$1'));
    expect(lines).toEqual(expected);
  });

  test('accounts that look alike make one finding', () => {
    expect(lookAlikeAccounts(['elm', 'oak', 'Elm', 'e lm', 'elm-2'])).toMatchObject([{ accountId: 'elm' }]);
  });

  test('a finding keeps its id, goes when cleared, and is back when the clearing is voided', () => {
    const [finding] = found(o1, v('o7'));
    expect(found(o1, v('o7'), '2024-03-31', order('o5', '2024-04-01', 'c5'))).toEqual([finding]);
    expect(found(o1, v('o7'), clear(finding))).toEqual([]);
    expect(found(o1, v('o7'), clear(finding, { id: 'ok' }), v('ok', 'v2'))).toEqual([finding]);
    expect(brief(found(o1, v('o7'), clear(finding), order('o7', '2024-02-01', 'c7')))).toEqual([
      'void-hits-nothing v o7',
    ]);
  });

  test.each<[string, any[], boolean]>([
    ['before any close', [o1], true],
    ['while its first month is open', [o1, '2024-01-30'], true],
    ['once that month is closed', [o1, '2024-01-31'], false],
    ['if it comes after the close', ['2024-02-29', o1], true],
    ['a period after that', ['2024-02-29', o1, '2024-03-31'], false],
    ['with a close and no event', ['2024-02-29'], true],
    ['once its events are void', [o1, v('o1')], false],
  ])('new-account, %s', (_, steps, isNew) => {
    expect(all(steps).map(({ code }) => code)).toEqual(isNew ? ['new-account'] : []);
  });
});

describe('back-billing', () => {
  const closed = [TVP, '2022-12-31'];
  const typo = oneSal('a', '2022-03-01');
  const amounts = (...steps) => found(...steps).map(({ code, eventIds, amount }) => [code, ...eventIds, amount]);

  test('it begins on the 181st day', () => {
    expect(amounts(closed, oneSal('a', '2022-07-04'))).toEqual([]);
    // 181.58 x (28/30 + 5 months)
    expect(amounts(closed, oneSal('a', '2022-07-03'))).toEqual([['back-billing', 'a', '1077.37']]);
  });

  test('late events of one closing date make one finding, which later closes do not change', () => {
    // 181.58 x (10 + 9 months)
    const late = [closed, typo, oneSal('b', '2022-04-01')];
    expect(amounts(late)).toEqual([['back-billing', 'a', 'b', '3450.02']]);
    expect(found(late, '2023-06-30')).toEqual(found(late));
  });

  test('a void gives its credit', () => {
    expect(amounts(TVP, typo, '2022-12-31', voidEvent('a', { id: 'v' }))).toEqual([['back-billing', 'v', '-1815.80']]);
  });

  test('it goes when the event is voided or given its right date, and the mend raises none', () => {
    expect(amounts(closed, typo, voidEvent('a'))).toEqual([]);
    expect(amounts(closed, typo, '2023-01-31', oneSal('a-fix', '2023-01-01', { supersedes: 'a' }))).toEqual([]);
  });

  test('a correction that changes no entry raises none', () => {
    expect(amounts(TVP, typo, '2022-12-31', { ...typo, id: 'b', supersedes: 'a', meta: { pon: 7 } })).toEqual([]);
  });

  test('a clearing does not hide the next mistake', () => {
    const cleared = [closed, typo, clear(found(closed, typo)[0])];
    expect(amounts(cleared)).toEqual([]);
    expect(amounts(cleared, oneSal('b', '2022-04-01'))).toEqual([['back-billing', 'b', '1634.22']]);
  });

  test('a general publication is priced over all accounts', () => {
    const row = { plan: 'ds1-tvp', termYears: 3, state: 'OR', monthly: '182.58' };
    const log = logOf(['2022-12-31', publish('2022-03-01', row, { accountId: EVERY_ACCOUNT })]);
    const accounts = () => [toEvents(TVP), toEvents(TVP)];
    // 1.00 x 2 SALs x 10 months x 2 accounts
    expect(generalFindingsOf({ ...log, accounts })).toMatchObject([{ code: 'back-billing', amount: '40.00' }]);
  });

  test('in a file, an old circuit is no stray if it comes first or has other events', () => {
    const [old, recent] = [order('a', '2002-03-01', 'a'), order('b', '2020-01-01', 'b')];
    expect(findings(toEvents([old, recent]), '2020-12-31')).toEqual([]);
    expect(findings(toEvents([recent, old, disconnect('2020-06-01', 'a')]), '2020-12-31')).toEqual([]);
  });
});

describe('letter-due', () => {
  const due = (through: string, today: string, ...more) =>
    findings(toEvents([...TVP, ...more]), through, today)
      .filter(({ code }) => code === 'letter-due')
      .map(({ message }) => message.split(',')[0]);

  test('needs a day that is closed, has come, and is at most 60 days old', () => {
    expect(due('2023-01-01', '2023-03-02')).toEqual(['Plan p was reviewed on 2023-01-01']);
    expect(due('2023-01-01', '2023-03-03')).toEqual([]);
    expect(due('2022-12-31', '2023-01-15')).toEqual([]);
    expect(due('2023-01-31', '2022-12-01')).toEqual([]);
  });

  test('follows the anniversary when a renewal moves it', () => {
    const renewed = { type: 'plan.renewed', effectiveOn: '2022-06-10', planId: 'p', termYears: 5 };
    expect(due('2023-06-30', '2023-07-03', renewed)).toEqual(['Plan p was reviewed on 2023-06-10']);
    // 5.6.14(L): the term expires on 2025-01-01, and under this reading the next begins 60 days later.
    const chosen = { type: 'readings.chosen', effectiveOn: '2022-01-01', readings: ['renewal-after-grace'] };
    expect(due('2026-03-31', '2026-04-03', chosen)).toEqual(['Plan p was reviewed on 2026-03-02']);
  });
});

describe('clean books raise no false alarm', () => {
  test.each(readdirSync('examples').filter((name) => /\.(ndjson|csv)$/.test(name)))('examples/%s', (name) => {
    const events = eventsIn(`examples/${name}`);
    for (const through of ['2019-12-31', '2023-06-30', '2026-11-30'])
      expect(findings(events, through, '2026-12-01')).toEqual([]);
  });

  test('the scenarios, but for one that renews a plan in two ways on one day', () => {
    const raised = SCENARIOS.flatMap(({ eventsFor, through }) => findings(eventsFor(), through, '2060-01-01'));
    const aboutOrders = raised.filter(({ code }) => !/^(rate|liability|commitment|tisc|opp)-/.test(code));
    expect(aboutOrders).toMatchObject([{ accountId: 'ds3-example-c-tisc', code: 'same-day-changes' }]);
  });

  test("the benchmark's book, closed month by month", () => {
    const engine = createEngine();
    for (const account of accountsOf(7, 3_000)) {
      const arrivals = ordersOf(account, 14).flatMap((orders, at) =>
        orders.map((each) => ({
          event: valid(JSON.parse(JSON.stringify(each))),
          closedThrough: at === 0 ? null : endOf(at),
        })),
      );
      const facts = { accountId: account.id, arrivals, general: [], engine };
      // The last month closed holds the first reviews, whose letters are due until they are 60 days old.
      const raised = findingsOf({ ...facts, closedThrough: endOf(13), today: endOf(14) });
      expect(raised.filter(({ code, message }) => code !== 'letter-due' || !message.includes(' on 2021-01-'))).toEqual(
        [],
      );
      expect(findingsOf({ ...facts, closedThrough: endOf(13), today: endOf(16) })).toEqual([]);
    }
  });
});
