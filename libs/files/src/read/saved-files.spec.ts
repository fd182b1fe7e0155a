import iconv from 'iconv-lite';
import { readEvent, readEvents } from './read-events.js';

const read = (text, options = {}) =>
  readEvents([{ name: 'f', bytes: Buffer.from(text) }], options).map(({ event }) => event);
const HEADER = 'id,type,accountId,effectiveOn,circuitId,unrecoveredCost';
const row = (date = '2015-01-31', cost = '1234.50', id = '007') =>
  `${id},circuit.disconnected,Peña,${date},c,"${cost}"`;
const clean = `${HEADER}\n${row()}\n`;
const event = {
  id: '007',
  type: 'circuit.disconnected',
  accountId: 'Peña',
  effectiveOn: '2015-01-31',
  circuitId: 'c',
  unrecoveredCost: '1234.50',
};

test.each([
  ...['utf-8', 'utf-16le', 'utf-16be'].map((name) => [name, iconv.encode(clean, name, { addBOM: true })]),
  ['Windows-1252', iconv.encode(clean, 'windows-1252')],
  ['tabs and carriage returns', clean.replaceAll(',', '\t').replaceAll('\n', '\r')],
  ['a sep line and a title', `sep=;\n"Orders" of May\n\n${clean.replaceAll(',', ';').replaceAll('\n', ';;\r\n')};;;`],
  ['other headings', clean.replace('accountId', ' Account ID').replace('circuitId', 'CIRCUIT_ID')],
  ...[
    '31 Jan 2015',
    'January 31, 2015',
    '2015/01/31',
    '1/31/2015 12:00:00 AM',
    '31.01.2015',
    '2015-01-31T00:00:00Z',
  ].map((date) => [date, `${HEADER}\n${row(`"${date}"`)}`]),
  ...['$1,234.50', '1234,5', '1.234,50', '01234.5000'].map((cost) => [cost, `${HEADER}\n${row(undefined, cost)}`]),
  ['loose JSON', JSON.stringify({ ...event, id: ' 007 ', type: 'Circuit.Disconnected', noticeOn: null })],
  ['JSON with other zeros', JSON.stringify({ ...event, unrecoveredCost: '1234.5' })],
])('%s gives the same event', (_name, text) => {
  expect(read(text)).toEqual([event]);
});

test('an ambiguous date is settled by a later one or by the option', () => {
  const text = `${HEADER}\n${row('03/04/2015')}`;
  expect(() => read(text)).toThrow(/f, row 2: effectiveOn: "03\/04\/2015" is ambiguous.*--date-order/);
  expect(read(text, { dateOrder: 'mdy' })).toMatchObject([{ effectiveOn: '2015-03-04' }]);
  expect(read(`${text}\n${row('13/04/2015', '1', 'b')}`)[0]).toMatchObject({ effectiveOn: '2015-04-03' });
  expect(readEvent({ bytes: Buffer.from(JSON.stringify({ ...event, effectiveOn: '1/31/2015' })) })).toEqual({ event });
});

test.each([
  ['an ambiguous amount', `${HEADER}\n${row(undefined, '1,234')}`, '--decimal-mark'],
  ['an impossible time of day', `${HEADER}\n${row('2015-01-31 25:00')}`, 'must be a real date'],
  ['a damaged id', `${HEADER}\n${row(undefined, '1', '1.23E+11')}`, 'row 2: id: "1.23E+11"'],
  ['a repeated heading', clean.replace('circuitId', 'Account ID'), 'row 1: Account ID: is in the header twice'],
  ['a misspelt heading', clean.replace('circuitId', 'circit'), 'circit: is not a known column'],
  ['a split amount', clean.replace('"1234.50"', '1234,50'), 'row 2: column 7'],
  ['a repeated JSON field', JSON.stringify(event).replace('{', '{"id":"8",'), 'gives the field "id" twice'],
  [
    'a long number',
    JSON.stringify(event).replace('{', '{"minimumPeriodMonths":1.00000000000000000001,'),
    'minimumPeriodMonths: ',
  ],
  ['Cyrillic in an unnamed code page', iconv.encode(JSON.stringify({ ...event, id: 'заказ' }), 'cp1251'), '--encoding'],
  ['a rate table alone', 'plan,monthly\nopp,1', '--rates-effective-on'],
])('%s is refused', (_name, text, cause) => {
  expect(() => read(text)).toThrow(cause);
});

test('lists, tisc and meta have columns', () => {
  const text =
    'id,type,accountId,effectiveOn,planId,plan,termYears,states,TISC circuit id,tisc.establishedOn,meta.Order\n' +
    'e,plan.enrolled,a,1 Jan 2015,p,DS1-TVP,3.0,or WA,c,2010-01-01,007';
  expect(read(text)).toMatchObject([
    {
      plan: 'ds1-tvp',
      termYears: 3,
      states: ['OR', 'WA'],
      tisc: { circuitId: 'c', establishedOn: '2010-01-01' },
      meta: { Order: '007' },
    },
  ]);
});

test('a rate table is one publication', () => {
  const text = 'plan;electronics;monthly;clause;line\nds3-tvp;yes;153,40;5.7;1\nds3-tvp;FALSE;1.025;5.7;2';
  const rates = [
    { electronics: true, monthly: '153.40' },
    { electronics: false, monthly: '1025.00' },
  ];
  expect(read(text, { ratesAccount: '*', ratesEffectiveOn: '2015-01-01' })).toMatchObject([
    { type: 'rates.published', accountId: '*', rates },
  ]);
});

test('rows keep their numbers below a run of blank lines', () => {
  const gap = `${clean}\n\n\n`;
  expect(() => read(gap + row('never', '1', 'b'))).toThrow('row 6: effectiveOn');
  expect(() => read(`${gap}b,"open`)).toThrow('row 6: is not valid CSV');
});
