import { readdirSync, readFileSync } from 'node:fs';
import { findingsOf, generalFindingsOf } from '#findings';
import { createEngine } from '#plans';
import { FILED_ROWS, reviseTables } from '#rates';
import { accountsOf, largeAccount, ordersOf } from '../bench/accounts.js';
import {
  add,
  cancel,
  change,
  disconnect,
  enroll,
  existing,
  lengthen,
  move,
  publish,
  renew,
  sal,
  toEvents,
  voidEvent,
} from './given.js';

const CODES = /^(rate-|liability-waived|commitment-mismatch|tisc-date|opp-units-added)/;
const DAY = '2024-01-01';
const EVERYONE = { accountId: '*' };

/** Returns the findings of this file's codes, for the account `*` and for the one other account of the events. */
function found(...given) {
  const events = toEvents(given);
  const general = events.filter(({ accountId }) => accountId === '*');
  const own = events.filter(({ accountId }) => accountId !== '*');
  const facts = (log) => ({ arrivals: log.map((event) => ({ event })), today: '2027-01-01', closedThrough: null });
  const accountId = own[0]?.accountId ?? 'acme';
  return [
    ...generalFindingsOf(facts(general)),
    ...findingsOf({ ...facts(own), accountId, general, engine: createEngine(general) }),
  ].filter(({ code }) => CODES.test(code));
}
const codes = (...given) => found(given).map(({ code }) => code);
const read = (path) =>
  readFileSync(new URL(path, import.meta.url), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const mistake = (name) => read(`../mistakes/${name}.ndjson`);

const termination = (quantity = 1, zone = 1) => ({ element: 'channel-termination', quantity, zone });
const ds3Sal = (quantity) => ({ element: 'sal', quantity, cdl: 'secondary', electronics: true });
/** The filed rate is $150.00. */
const zone1 = (monthly, keys?) => ({
  plan: 'month-to-month',
  service: 'ds1',
  element: 'channel-termination',
  zone: 1,
  monthly,
  ...keys,
});

describe('rate-matches-nothing', () => {
  test('names each idle row and its key, and goes when the publication is superseded', () => {
    const events = mistake('rate-matches-nothing');
    expect(found(events).map(({ message }) => message)).toEqual([
      expect.stringMatching(/^Row 1 of r .* level 60, only 2, 61, 121,/),
      expect.stringMatching(/^Row 2 of r .* termYears 4, only 1, 2, 3, 5\./),
      expect.stringMatching(/^Row 3 of r .* element channel-termination\./),
    ]);
    expect(codes(events, publish(DAY, zone1('151.00'), { supersedes: 'r' }))).toEqual([]);
  });

  test.each([
    { plan: 'ds1-portability' },
    { plan: 'ds1-ettvp', termYears: 5 },
    { plan: 'ds1-tpp', level: 2 },
    { plan: 'ds3-tvp', state: 'OR' },
    { plan: 'ds1-tvp', state: 'OR', cdl: 'secondary', band: 'A' },
    { plan: 'ds1-tvp', zone: 1 },
    { plan: 'month-to-month', termYears: 1 },
    { plan: 'month-to-month', service: 'broadcast-video', zone: 1 },
    { plan: 'month-to-month', service: 'inas-ds1', element: 'multiplexer' },
    { plan: 'month-to-month', element: 'rollover' },
    { plan: 'opp', service: 'switched-ds3', termYears: 1 },
    { plan: 'opp', service: 'ds2' },
    { plan: 'opp', element: 'sal' },
  ])('%j can never apply, for one account or for all', (keys) => {
    for (const fields of [{}, EVERYONE])
      expect(codes(publish(DAY, { ...keys, monthly: '150.00' }, fields))).toEqual(['rate-matches-nothing']);
  });

  test.each([
    { plan: 'ds1-tvp', state: 'TX' },
    { plan: 'ds1-tvp', state: 'IL', band: 'A' },
    { plan: 'ds1-tpp', state: 'TX' },
    { plan: 'month-to-month', element: 'sal', state: 'OR' },
    { plan: 'month-to-month', service: 'ds3-other', electronics: true },
    { plan: 'opp', service: 'dds-56', termYears: 3, zone: 2 },
  ])('%j can apply', (keys) => {
    expect(codes(publish(DAY, { ...keys, monthly: '150.00' }))).toEqual([]);
  });

  test('every filed row, published as it stands, raises nothing', () => {
    const rows = FILED_ROWS.map((row) =>
      Object.fromEntries(Object.entries(row).filter(([name]) => name !== 'effectiveOn')),
    );
    expect(codes(publish(DAY, rows), publish(DAY, rows, EVERYONE))).toEqual([]);
  });
});

describe('rate-conflict', () => {
  test('is raised once for a publication, and once for a pair', () => {
    const rows = (monthly) => [zone1(monthly), zone1(monthly, { zone: 2 })];
    expect(codes(publish(DAY, [...rows('155.00'), ...rows('156.00')]))).toEqual(['rate-conflict']);
    expect(found(publish(DAY, rows('155.00'), EVERYONE), publish(DAY, rows('156.00'), EVERYONE))).toMatchObject([
      { code: 'rate-conflict', accountId: '*', eventIds: ['e0000', 'e0001'] },
    ]);
  });

  test.each([
    ['an equal amount', publish(DAY, zone1('155.0'))],
    ['another amount of the row', publish(DAY, zone1(undefined, { nonrecurring: '600.00' }))],
    ['other keys', publish(DAY, zone1('156.00', { zone: undefined }))],
    ['another day', publish('2024-01-02', zone1('156.00'))],
    ['a general row', publish(DAY, zone1('156.00'), EVERYONE)],
    ['a correction', publish(DAY, zone1('156.00'), { supersedes: 'e0000' })],
  ])('is not raised by %s', (_, second) => {
    expect(codes(publish(DAY, zone1('155.00')), second)).toEqual([]);
  });
});

describe('rate-jump', () => {
  test('a mistyped table jumps until a corrected one wins, and the two are no conflict', () => {
    const tables = toEvents([publish(DAY, zone1('1700.00'), { id: 'z' }), publish(DAY, zone1('170.00'), { id: 'a' })]);
    const [typo, fixed] = reviseTables(tables.map((event) => ({ event, isRateTable: true }))).events.map(
      ({ event }) => event,
    );
    expect([codes(typo), codes(typo, fixed)]).toEqual([['rate-jump'], []]);
  });

  test.each([
    ['300.00', 0],
    ['300.01', 1],
    ['75.00', 0],
    ['74.99', 1],
    ['1700.00', 1],
  ])('$150.00 to %s makes %i', (monthly, count) => {
    for (const fields of [{}, EVERYONE])
      expect(codes(publish(DAY, zone1(monthly), fields))).toEqual(Array(count).fill('rate-jump'));
  });

  test('the price list has a typo in row 2 until it is fixed', () => {
    expect(found(mistake('price-list'))).toMatchObject([
      { code: 'rate-jump', message: expect.stringMatching(/^Row 2 of r1/) },
    ]);
    expect(codes(mistake('price-list'), mistake('price-list-fixed'))).toEqual([]);
  });

  test('compares with the rate in force: its own, else the general one', () => {
    expect(codes(publish('2023-01-01', zone1('290.00'), EVERYONE), publish(DAY, zone1('500.00')))).toEqual([]);
    const own = publish('2022-01-01', zone1('100.00'));
    expect(codes(own, publish('2023-01-01', zone1('290.00'), EVERYONE), publish(DAY, zone1('290.00')))).toEqual([
      'rate-jump',
    ]);
  });

  test('a first rate is no jump, but a later row for one of its states can be', () => {
    const first = publish(
      '2023-01-01',
      { plan: 'month-to-month', service: 'ds1', element: 'sal', monthly: '250.00' },
      EVERYONE,
    );
    expect(codes(first)).toEqual([]);
    expect(
      codes(first, publish(DAY, { plan: 'month-to-month', state: 'TX', element: 'sal', monthly: '25.00' })),
    ).toEqual(['rate-jump']);
  });

  test('a wide row that a later row of its day overrides is no jump', () => {
    expect(
      codes(publish(DAY, [zone1('1700.00', { plan: 'opp', termYears: 3 }), zone1('130.00', { plan: 'opp' })])),
    ).toEqual([]);
  });
});

describe('liability-waived', () => {
  const oregon = (monthly, keys?) => ({ plan: 'ds1-tvp', termYears: 3, state: 'OR', monthly, ...keys });
  const tvp = [
    publish('2023-01-01', oregon('150.00'), EVERYONE),
    enroll(DAY, 'ds1-tvp', 3, { commitment: 2 }),
    existing(DAY, 'c', 'ds1', sal(2)),
  ];
  const raise = (fields?, keys?) => publish('2024-07-01', oregon('160.00', keys), { id: 'raise', ...fields });

  test.each([{}, EVERYONE])('a TVP is spared $320 x (50%% x 6 + 10%% x 24), with %j', (fields) => {
    const findings = found(tvp, raise(fields), publish('2024-09-01', oregon('170.00'), fields));
    expect(findings).toMatchObject([
      { code: 'liability-waived', accountId: 'acme', eventIds: ['raise'], amount: '1728.00' },
    ]);
  });

  test('once the plan has left, the same finding gives what it was spared: $320 x 10% x 24', () => {
    const [{ id }] = found(tvp, raise());
    expect(found(tvp, raise(), cancel('2025-01-01'))).toMatchObject([{ id, amount: '768.00' }]);
  });

  test.each([
    ['the FCC caused it', [raise({ cause: 'fcc' })]],
    ['it is of another state', [raise({}, { state: 'WA' })]],
    ['it is of another level', [raise({}, { level: 61 })]],
    ['it is void', [raise(), voidEvent('raise')]],
    ['the plan had ended', [cancel('2024-06-30'), raise()]],
    ['the SALs had left', [disconnect('2024-06-30', 'c'), raise()]],
    ["the account's own rate holds", [publish(DAY, oregon('150.00')), raise(EVERYONE)]],
  ])('an increase frees nothing if %s', (_, events) => {
    expect(codes(tvp, events)).toEqual([]);
  });

  test('a DS3 plan needs 8% on $990, and is spared $1,069.20 x 20 x 15% x 48', () => {
    const plan = [enroll(DAY, 'ds3-tvp', 5, { commitment: 20 }), existing(DAY, 'c', 'ds3', ds3Sal(20))];
    const to = (monthly) =>
      publish('2025-01-01', { plan: 'ds3-tvp', termYears: 5, level: 20, cdl: 'secondary', electronics: true, monthly });
    expect(codes(plan, to('1069.19'))).toEqual([]);
    expect(found(plan, to('1069.20'))).toMatchObject([{ code: 'liability-waived', amount: '153964.80' }]);
  });
});

describe('commitment-mismatch', () => {
  const ettvp = (commitment, sals, fields?) => [
    enroll(DAY, 'ds1-ettvp', 8, { commitment, ...fields }),
    existing(DAY, 'c', 'ds1', sal(sals)),
  ];
  const tvp = (sals, keys?) => [
    enroll(DAY, 'ds1-tvp', 3, { commitment: 100 }),
    existing(DAY, 'c', 'ds1', sal(sals, keys)),
  ];
  const tpp = (quantity) => [
    enroll(DAY, 'ds1-tpp', 3, { commitment: 100, states: ['CA'] }),
    existing(DAY, 'c', 'ds1', { element: 'circuit-termination', state: 'CA', quantity }),
  ];
  const ds3 = (sals) => [
    existing('2023-01-01', 'c', 'ds3', ds3Sal(sals), { planId: undefined }),
    enroll(DAY, 'ds3-tvp', 3, { commitment: 100 }),
  ];
  const portability = (inOpp) => [
    enroll('2023-01-01', 'opp', 3),
    existing('2023-01-01', 'c', 'ds1', termination(inOpp)),
    existing('2023-01-01', 'd', 'ds1', termination(100 - inOpp), { planId: undefined }),
    enroll(DAY, 'ds1-portability', 3, { planId: 'q' }),
  ];
  const conversion = (sals) => [
    tvp(100),
    lengthen('2024-06-01', 8, { commitment: 4500 }),
    existing('2024-06-01', 'd', 'ds1', sal(sals - 100)),
  ];

  test.each([
    ['a TVP, 97%', tvp(97), tvp(96)],
    ['a TPP, 98%', tpp(98), tpp(97)],
    ['a DS3 plan, 97%', ds3(97), ds3(96)],
    ['a Portability Commitment, 80%', portability(80), portability(79)],
    ['an ETTVP, all of its commitment', ettvp(4000, 4000), ettvp(4000, 3999)],
    ['an ETTVP, 90% of the SALs', ettvp(4500, 5000), ettvp(4499, 5000)],
    ['a conversion, 90% of the SALs', conversion(5000), conversion(5001)],
    [
      'a takeover, which is spared the 90%',
      ettvp(4000, 9000, { termStart: '2020-01-01' }),
      ettvp(4000, 10, { termStart: '2020-01-01' }),
    ],
    ['SALs that the plan cannot price', tvp(100), tvp(100, { state: 'TX' })],
    [
      'SALs that come before the first review',
      [tvp(90), add('2024-12-31', 'd', 'ds1', sal(7))],
      [tvp(90), add('2025-01-01', 'd', 'ds1', sal(7))],
    ],
    ['SALs that leave', [tvp(100), disconnect('2024-01-02', 'c')], [tvp(100), move(DAY, 'c', null)]],
  ])('%s', (_, fine, wrong) => {
    expect([codes(fine), codes(wrong)]).toEqual([[], ['commitment-mismatch']]);
  });

  test('4,000 on 10,000 SALs calls for 9,000', () => {
    expect(found(mistake('ettvp-under-ninety'))).toMatchObject([
      { code: 'commitment-mismatch', remedy: expect.stringContaining('9000') },
    ]);
  });

  test('a rejected enrollment is no plan', () => {
    expect(codes(enroll(DAY, 'ds1-tvp', 4, { commitment: 100 }))).toEqual([]);
  });
});

describe('tisc-date', () => {
  const tisc = (establishedOn, circuitId = 'c') => ({ tisc: { circuitId, establishedOn } });
  const plan = (fields?) => [
    enroll(DAY, 'ds3-tvp', 5, { commitment: 20, ...fields }),
    existing(DAY, 'c', 'ds3', ds3Sal(20)),
  ];

  test('ten years claimed for a circuit of one month', () => {
    expect(found(mistake('tisc-date'))).toMatchObject([
      { code: 'tisc-date', eventIds: ['1', '2'], cost: expect.stringMatching(/12 months of credit.* earns 0/) },
    ]);
  });

  test.each([
    ['the right date', plan(tisc('1999-01-01')), []],
    ['a day off', plan(tisc('1999-01-02')), ['tisc-date']],
    ['an unknown circuit', plan(tisc('1999-01-01', 'x')), ['tisc-date']],
    ['a circuit that left before a takeover', plan({ ...tisc('1999-01-01', 'x'), termStart: '2022-01-01' }), []],
    ['a renewal', [plan(), renew('2025-01-01', 7, tisc('2001-01-01'))], ['tisc-date']],
    [
      'an earlier holder of the id',
      [
        add('2010-01-01', 'c', 'ds3', ds3Sal(1), { planId: undefined }),
        disconnect('2012-01-01', 'c'),
        plan(tisc('2010-01-01')),
      ],
      ['tisc-date'],
    ],
    ['a plan that ignores the field', enroll(DAY, 'opp', 3, tisc('1999-01-01')), []],
  ])('%s', (_, events, expected) => {
    expect(codes(events)).toEqual(expected);
  });
});

describe('opp-units-added', () => {
  const opp = [enroll(DAY, 'opp', 1), existing(DAY, 'c', 'ds1', termination(2))];
  const grow = (on) => change(on, 'c', termination(3));

  test('two terminations join in month 55, until the change is voided', () => {
    const events = mistake('opp-units-added');
    expect(found(events)).toMatchObject([
      { code: 'opp-units-added', eventIds: ['3'], message: expect.stringContaining('2 channel terminations') },
    ]);
    expect(codes(events, voidEvent('3'))).toEqual([]);
  });

  test.each([
    ["on the term's last day", [grow('2024-12-31')], 1],
    ['as a new element', [change('2024-06-01', 'c', [termination(2), { element: 'multiplexer', zone: 1 }])], 1],
    ['after a reduction', [change('2024-03-01', 'c', termination(1)), change('2024-06-01', 'c', termination(2))], 1],
    ['on the first day', [grow(DAY)], 0],
    ['after expiry', [grow('2025-01-01')], 0],
    ['with a renewal', [renew('2024-06-01', 3), grow('2024-06-01')], 0],
    ['off the plan', [move('2024-05-01', 'c', null), grow('2024-06-01')], 0],
    [
      'with a move to a new OPP',
      [enroll('2024-06-01', 'opp', 3, { planId: 'q' }), move('2024-06-01', 'c', 'q'), grow('2024-06-01')],
      0,
    ],
    ['in another zone, but no more of them', [change('2024-06-01', 'c', termination(2, 2))], 0],
  ])('units %s', (_, events, count) => {
    expect(codes(opp, events)).toEqual(Array(count).fill('opp-units-added'));
  });
});

test('a message or a remedy holds no money', () => {
  const findings = ['price-list', 'rate-matches-nothing', 'tisc-date', 'opp-units-added', 'ettvp-under-ninety'].flatMap(
    (name) => found(mistake(name)),
  );
  findings.push(...found(publish(DAY, [zone1('155.00'), zone1('156.00')])));
  expect(findings).toHaveLength(8);
  for (const { message, remedy } of findings) expect(message + remedy).not.toMatch(/\$|\d\.\d\d\b/);
});

test.each(readdirSync(new URL('../../examples/', import.meta.url)).filter((name) => name.endsWith('.ndjson')))(
  'the example %s is clean',
  (name) => {
    expect(found(read(`../../examples/${name}`))).toEqual([]);
  },
);

test('a generated book with every plan and a year of churn is clean', () => {
  const accounts = [largeAccount('large', 1, 3000), ...accountsOf(7, 4000)];
  for (const account of accounts) expect(found(JSON.parse(JSON.stringify(ordersOf(account, 12))))).toEqual([]);
});
