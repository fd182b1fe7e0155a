import { descriptionOn, validateEvent } from '#contract';
import { readEvents } from '#files';
import { findings, quote } from '../../libs/library/src/index.js';
import { adjust, billed, describeAccount, existing, toEvents, voidEvent, waive } from './given.js';

/** Month-to-month, a DS1 channel termination is $150.00 in Zone 1 and $157.00 in Zone 2. */
const CIRCUITS = [1, 2].map((zone) =>
  existing('2015-01-01', `z${zone}`, 'ds1', { element: 'channel-termination', zone }, { planId: null }),
);
const END = '2015-01-31';

test('a waiver reaches every charge of its kind, and one that finds nothing left yields no entry', () => {
  const ledger = billed(END, CIRCUITS, [
    waive(END, 'monthly-charge', { id: 'w1', circuitId: 'z1' }),
    waive(END, 'monthly-charge', { id: 'w2', percent: 60 }),
    waive(END, 'monthly-charge', { id: 'w3', percent: 60 }),
    waive(END, 'monthly-charge', { id: 'w4' }),
  ]);
  expect(ledger.of('adjustment').map(({ eventId, circuitId, amount }) => [eventId, circuitId, amount])).toEqual([
    ['w1', 'z1', '-150.00'],
    ['w2', 'z2', '-94.20'],
    ['w3', 'z2', '-62.80'],
  ]);
  expect(ledger.rejections()).toEqual([]);
});

test('a note of several lines is kept, and its working is one line', () => {
  const [entry] = billed(END, adjust(END, '-1250.00', { note: 'Cut\nTicket 7' })).entries;
  expect(entry).toMatchObject({ working: '-$1,250.00; goodwill: Cut Ticket 7', details: { note: 'Cut\nTicket 7' } });
});

test('a quote prices a waiver', () => {
  const events = toEvents([CIRCUITS, waive(END, 'monthly-charge', { percent: 10 })]);
  expect(quote(events.slice(0, 2), events.slice(2))).toMatchObject({ total: '-30.70' });
});

test('a credit that is sent under two ids is doubted, and one with another note is not', () => {
  const credits = ['a', 'b'].map((id) => adjust(END, '-5.00', { id, meta: { id } }));
  const events = toEvents([credits, adjust(END, '-5.00', { note: 'Another' })]);
  expect(findings(events, END)).toMatchObject([{ code: 'possible-duplicate', eventIds: ['a', 'b'] }]);
});

test.each([
  [adjust(END, '-0.00'), 'amount', 'must not be zero'],
  [adjust(END, '1.005'), 'amount', 'two decimals'],
  [adjust(END, -5), 'amount', 'as a string'],
  [adjust(END, '5.00', { note: ' ' }), 'note', 'must not be blank'],
  [adjust(END, '5.00', { accountId: '*' }), 'accountId', 'may be "*" only'],
  [waive(END, 'adjustment'), 'kind', 'must be one of'],
  [waive(END, 'monthly-charge', { percent: 0 }), 'percent', 'from 1 to 100'],
  [describeAccount(END, 'Acme', { address: ['a\nb'] }), 'address[0]', 'control character'],
])('%j is refused', (event, field, message) => {
  expect(validateEvent({ id: 'e', accountId: 'a', ...event }).problems).toMatchObject([
    { field, message: expect.stringContaining(message) },
  ]);
});

const csv = (text) => readEvents([{ name: 'f.csv', bytes: Buffer.from(text) }]).map(({ event }) => event);
const credit = (amount) =>
  `id,type,accountId,effectiveOn,amount,reason,note\ne,adjustment.posted,a,${END},"${amount}",Write Off,n`;

test.each(['-1250.5', '-$1,250.50', '$-1250.50', '($1,250.50)', '$(1,250.50)', '1250.50-', '\u22121250.50'])(
  'CSV reads %s as a credit',
  (amount) => {
    expect(csv(credit(amount))).toMatchObject([{ amount: '-1250.50', reason: 'write-off' }]);
  },
);

test.each(['--5.00', '(-5.00)', '-5.00-', '+-5.00', '-'])('CSV refuses the amount %s', (amount) => {
  expect(() => csv(credit(amount))).toThrow('amount');
});

test.each(['1 Main St, Suite 2\r\nSalem, OR', '1 Main St, Suite 2 | Salem, OR'])('CSV reads the address %j', (cell) => {
  const text = `id,type,accountId,effectiveOn,name,address,ban,Payment Days\ne,account.described,*,${END},Acme,"${cell}",007,45`;
  expect(csv(text)).toMatchObject([{ address: ['1 Main St, Suite 2', 'Salem, OR'], ban: '007', paymentDays: 45 }]);
});

test('the description in force is the latest by date and then by id that is not void', () => {
  const events = toEvents([
    describeAccount('2015-01-01', 'First', { ban: '1' }),
    describeAccount('2015-02-01', 'Winner', { id: 'b' }),
    describeAccount('2015-02-01', 'Loser', { id: 'a' }),
    describeAccount('2015-03-01', 'Mistake', { id: 'm' }),
    voidEvent('m'),
  ]);
  expect(descriptionOn(events, '2014-12-31')).toBeUndefined();
  expect(descriptionOn(events, END)).toMatchObject({ name: 'First', ban: '1' });
  expect(descriptionOn(events, '2015-12-31')).toEqual({ name: 'Winner', address: [], ban: null, paymentDays: 30 });
});
