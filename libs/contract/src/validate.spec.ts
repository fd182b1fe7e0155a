import { sameContent, validateEvent } from './validate.js';

const common = { id: 'e1', accountId: 'acme', effectiveOn: '2015-01-01' };
const sal = { element: 'sal', state: 'OR', cdl: 'secondary' };
const termination = { element: 'channel-termination' };
const row = { plan: 'ds1-tvp', monthly: '150.00' };

const added = (fields = {}) => ({
  ...common,
  type: 'circuit.added',
  circuitId: 'c',
  service: 'ds1',
  elements: [sal],
  ...fields,
});
const madeOf = (...elements) => added({ elements });
const video = (fields) => added({ service: 'broadcast-video', elements: [termination], ...fields });
const changed = (elements) => ({ ...common, type: 'circuit.changed', circuitId: 'c', elements });
const enrolled = (fields) => ({
  ...common,
  type: 'plan.enrolled',
  planId: 'p',
  plan: 'ds1-tvp',
  termYears: 3,
  ...fields,
});
const published = (fields) => ({ ...common, type: 'rates.published', rates: [row], ...fields });
const withRow = (fields) => published({ rates: [{ ...row, ...fields }] });
const voided = (fields) => ({ id: 'v', type: 'event.voided', accountId: 'acme', eventId: 'e1', ...fields });
const nested = (levels) => (levels === 0 ? 1 : { inner: nested(levels - 1) });

const fieldsRefusedIn = (input) => validateEvent(input).problems?.map(({ field }) => field) ?? [];

describe('a malformed event', () => {
  test.each([
    ['an unknown type', added({ type: 'circuit.removed' }), 'type', 'must be one of circuit.added'],
    ['a misspelt field', added({ planID: 'p' }), 'planID', 'is not a known field'],
    ['a misspelt key', madeOf({ ...sal, qty: 2 }), 'elements[0].qty', 'is not a known field'],
    ['a missing field', added({ circuitId: undefined }), 'circuitId', 'is required'],
    ['an impossible date', added({ effectiveOn: '2015-02-29' }), 'effectiveOn', 'found "2015-02-29"'],
    ['a NUL in an id', added({ id: 'a\0' }), 'id', 'control character'],
    ['a lone surrogate', added({ circuitId: '\ud800' }), 'circuitId', 'lone surrogate'],
    ['a fractional quantity', madeOf({ ...sal, quantity: 1.5 }), 'elements[0].quantity', 'whole number'],
    ['an unknown service', added({ service: 'ds9' }), 'service', 'must be one of'],
    ['an unknown element', madeOf({ element: 'cable' }), 'elements[0].element', 'must be one of'],
    [
      "another service's element",
      madeOf(termination, { element: 'wdm' }),
      'elements[1].element',
      'not an element of ds1',
    ],
    ['a SAL on a DS2', added({ service: 'ds2' }), 'elements[0].element', 'not an element of ds2'],
    ['no elements', madeOf(), 'elements', 'at least one'],
    ['a change to no elements', changed([]), 'elements', 'at least one'],
    ['mixed tariffs', madeOf(sal, termination), 'elements', 'one tariff'],
    ['a change to mixed tariffs', changed([sal, termination]), 'elements', 'one tariff'],
    ['mileage without miles', madeOf({ element: 'channel-mileage' }), 'elements[0].miles', 'is required on'],
    ['miles on a SAL', madeOf({ ...sal, miles: 0 }), 'elements[0].miles', 'is not allowed on sal'],
    ['a later installation', added({ establishedOn: '2015-01-02' }), 'establishedOn', 'after effectiveOn'],
    ['daily billing of a DS1', added({ billing: 'daily' }), 'billing', 'only for video'],
    ['daily billing on a plan', video({ billing: 'daily', planId: 'p' }), 'billing', 'on no plan'],
    ['a circuit for every account', added({ accountId: '*' }), 'accountId', 'only on rates.published'],
    ['a plan for every account', enrolled({ accountId: '*' }), 'accountId', 'only on rates.published'],
    ['a dated void', voided({ effectiveOn: '2015-01-01' }), 'effectiveOn', 'is not a known field'],
    ['a row of an unknown plan', withRow({ plan: 'gold' }), 'rates[0].plan', 'must be one of'],
    ['a row of an unknown service', withRow({ service: 'ds9' }), 'rates[0].service', 'must be one of'],
    ['a row of an unknown element', withRow({ element: 'cable' }), 'rates[0].element', 'must be one of'],
    ['a row with no amount', withRow({ monthly: undefined }), 'rates[0]', 'must give one of'],
    ['money as a number', withRow({ monthly: 150 }), 'rates[0].monthly', 'decimal string'],
    ['negative money', withRow({ monthly: '-1.00' }), 'rates[0].monthly', 'not negative'],
    ['meta as a list', added({ meta: [] }), 'meta', 'must be an object'],
  ])('with %s is refused by field and cause', (_name, input, field, cause) => {
    expect(validateEvent(input).problems).toEqual([
      { eventId: input.id, field, message: expect.stringContaining(cause) },
    ]);
  });

  test.each([
    [null, 'null'],
    [[], 'a list'],
    [7, '7'],
  ])('such as %j is not an object', (input, shown) => {
    expect(validateEvent(input).problems).toEqual([{ message: `an event must be a JSON object, not ${shown}` }]);
  });

  test('has each bad field named', () => {
    expect(fieldsRefusedIn(added({ id: '', service: 'ds9' }))).toEqual(['id', 'service']);
  });
});

describe('a well-formed event', () => {
  test.each([
    ['FiberConnect without elements', added({ service: 'fiberconnect', elements: undefined, ds1Equivalents: 4 })],
    ['any Access Service element on a DS2', added({ service: 'ds2', elements: [{ element: 'wdm' }] })],
    ['daily video on no plan', video({ billing: 'daily', planId: null })],
    ['an installation that day', added({ establishedOn: '2015-01-01' })],
    ['a key that does not apply', madeOf({ ...sal, zone: 2 })],
    ['a publication for every account', published({ accountId: '*' })],
    ['a void for every account', voided({ accountId: '*' })],
    ['a term that the engine will reject', enrolled({ termYears: 4, commitment: 1 })],
  ])('may be %s', (_name, input) => {
    expect(validateEvent(input).problems).toBeUndefined();
  });

  test('gets its defaults, and keeps its meta', () => {
    const meta = { order: { lines: [1, null, '\0'] } };
    expect(validateEvent(added({ meta })).event).toEqual(added({ meta, elements: [{ ...sal, quantity: 1 }] }));
    expect(validateEvent(published({})).event).toEqual(published({ cause: 'company' }));
  });
});

describe('limits', () => {
  test.each([
    ['effectiveOn', '1980-01-01', '1979-12-31', (effectiveOn) => added({ effectiveOn })],
    ['effectiveOn', '2100-12-31', '2101-01-01', (effectiveOn) => added({ effectiveOn })],
    ['id', 200, 201, (length) => added({ id: 'x'.repeat(length) })],
    ['elements', 200, 201, (length) => madeOf(...Array(length).fill(sal))],
    ['elements[0].quantity', 1, 0, (quantity) => madeOf({ ...sal, quantity })],
    ['elements[0].quantity', 100_000, 100_001, (quantity) => madeOf({ ...sal, quantity })],
    ['elements[0].miles', 25_000, 25_001, (miles) => madeOf({ element: 'channel-mileage', miles })],
    ['minimumPeriodMonths', 1_200, 1_201, (minimumPeriodMonths) => added({ minimumPeriodMonths })],
    ['commitment', 100_000_000, 100_000_001, (commitment) => enrolled({ commitment })],
    ['states', 1_000, 1_001, (length) => enrolled({ states: Array(length).fill('OR') })],
    ['rates', 20_000, 20_001, (length) => published({ rates: Array(length).fill(row) })],
    ['rates[0].monthly', '0.123456', '0.1234567', (monthly) => withRow({ monthly })],
    ['rates[0].monthly', '999999999999', '1000000000000', (monthly) => withRow({ monthly })],
    ['meta', 32, 33, (levels) => added({ meta: nested(levels) })],
    // {"a":""} is 8 bytes, and each letter is 2: 8 + 2 x 32,764 = 65,536.
    ['meta', 32_764, 32_765, (letters) => added({ meta: { a: 'é'.repeat(letters) } })],
  ])('%s takes %s but not %s', (field, within, beyond, eventWith) => {
    expect(fieldsRefusedIn(eventWith(within))).toEqual([]);
    expect(fieldsRefusedIn(eventWith(beyond))).toEqual([field]);
  });
});

test.each([
  [{ a: 1, b: [{ c: 2, d: 3 }] }, { b: [{ d: 3, c: 2 }], a: 1 }, true],
  [[1, 2], [2, 1], false],
  [{ a: 1 }, { a: 1, b: null }, false],
  [{ a: 1 }, { a: '1' }, false],
  [[], {}, false],
])('%j has the content of %j: %s', (a, b, expected) => {
  expect(sameContent(a, b)).toBe(expected);
});
