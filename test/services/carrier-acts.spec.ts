import {
  ExplainEntry,
  GetAccount,
  GetFate,
  GetMovement,
  ListAccounts,
  ReadStatementPage,
  RecordEvents,
  VerifyBooks,
} from '#billing';
import { findingsOf } from '#findings';
import { createEngine } from '#plans';
import { Database, readDescriptions } from '#store';
import { adjust, change, describeAccount, disconnect, existing, rename, waive } from '../rules/given.js';
import { valid } from '../scenarios/scenario.js';
import { openBooks, voided, type Books } from './settling-harness.js';

let books: Books;
beforeAll(async () => void (books = await openBooks(undefined, { holdDays: 90 })));
afterAll(() => books.stop());

/** Month-to-month, a DS1 channel termination is $150.00 in Zone 1 and $157.00 in Zone 2. */
const termination = (zone = 1) => ({ element: 'channel-termination', zone });
const CIRCUIT = existing('2015-01-01', 'old', 'ds1', termination(), { planId: null });
const inAccount = (accountId, events) =>
  Object.entries<object>(events).map(([id, event]) => ({ id, accountId, ...event }));
const send = (accountId, events) => books.send(inAccount(accountId, events));
const statement = (accountId, period) =>
  books.queries.execute(new ReadStatementPage({ accountId, period, limit: 100 }));
const explain = async (accountId, isWanted) =>
  books.queries.execute(new ExplainEntry((await books.ledger(accountId)).findLast(isWanted)!.id));
const idsIn = ({ items }) => items.map(({ event }) => event.id);

test('adjustments have a section, and a waiver follows a late correction of its charge', async () => {
  await send('a', {
    add: CIRCUIT,
    credit: adjust('2015-02-10', '-20.00', { circuitId: 'old' }),
    half: waive('2015-02-28', 'monthly-charge', { percent: 50 }),
  });
  await books.close('2015-02-28', 'a');
  expect(await statement('a', '2015-02')).toMatchObject({ charges: '150.00', adjustments: '-95.00', total: '55.00' });
  expect((await books.queries.execute(new GetMovement('a', '2015-02'))).reasons).toMatchObject([
    { reason: 'adjustments', change: '-95.00' },
  ]);
  expect(idsIn((await explain('a', ({ eventId }) => eventId === 'credit')).events)).toEqual(['credit']);

  await send('a', { late: change('2015-02-01', 'old', termination(2)), gone: voided('credit') });
  await books.settle();
  // The charge rises by $7.00, its waiver by $3.50, and the credit of $20.00 is taken back.
  expect(await statement('a', '2015-03')).toMatchObject({ adjustments: '0.00', corrections: '23.50' });
  const waiver = await explain('a', ({ amount }) => amount === '-78.50');
  expect([idsIn(waiver.events), idsIn(waiver.causedBy)]).toEqual([['half', 'add', 'late'], ['late']]);
});

test('the fate of a waiver that misses its charge has a remedy', async () => {
  await send('b', { add: CIRCUIT, early: waive('2015-02-01', 'monthly-charge') });
  expect(await books.queries.execute(new GetFate('b', 'early'))).toMatchObject({
    status: 'rejected',
    code: 'no-such-charge',
    remedy: expect.stringContaining("its month's last day"),
  });
});

test('explanations and movements follow a renaming that arrives late', async () => {
  await send('c', { add: CIRCUIT, zone: change('2015-02-01', 'old', termination(2)) });
  await books.close('2015-03-31', 'c');
  await send('c', {
    first: rename('2015-03-16', 'old', 'mid'),
    second: rename('2015-05-02', 'mid', 'new'),
    stale: disconnect('2015-05-10', 'mid'),
  });
  await books.close('2015-05-31', 'c');
  expect(await statement('c', '2015-04')).toMatchObject({ charges: '157.00', corrections: '0.00' });
  expect(idsIn((await explain('c', ({ reverses }) => reverses !== null)).causedBy)).toEqual(['first']);
  expect(idsIn((await explain('c', ({ circuitId }) => circuitId === 'new')).events)).toEqual([
    'add',
    'zone',
    'first',
    'second',
  ]);
  expect((await explain('c', ({ kind }) => kind === 'rejection')).remedy).toContain('was renamed to new on 2015-05-02');

  await send('c', { third: rename('2015-06-16', 'new', 'last'), back: change('2015-06-01', 'new', termination()) });
  expect((await books.queries.execute(new GetMovement('c', '2015-06'))).reasons).toMatchObject([
    { reason: 'rate-change', change: '-7.00', circuitIds: ['last'] },
  ]);
});

test('a description of any date is not held, causes no fold, and names its account', async () => {
  await send('d', { add: CIRCUIT });
  await books.close('2016-12-31', 'd');
  const snapshots = () => books.sql("SELECT xmin::text, taken_on FROM snapshots WHERE account_id = 'd' ORDER BY 2");
  const before = await snapshots();
  expect(before).not.toEqual([]);
  const named = {
    'n"1': describeAccount('2010-01-01', 'Łódź Telekom', { ban: '007' }),
    n2: describeAccount('2011-01-01', 'Mistake'),
  };
  expect(await send('d', named)).toMatchObject({ accepted: 2, held: 0 });
  expect(await send('*', { us: describeAccount('2010-01-01', 'Carrier') })).toMatchObject({ accepted: 1, held: 0 });
  await books.settle();
  expect(await send('d', { undo: voided('n2', 'd') })).toMatchObject({ accepted: 1, held: 0 });
  await send('*', { us2: describeAccount('2010-01-01', 'Carrier Inc.', { supersedes: 'us' }) });
  await books.settle();
  expect(await snapshots()).toEqual(before);

  expect(await books.queries.execute(new GetAccount('d'))).toMatchObject({ name: 'Łódź Telekom', ban: '007' });
  const { accounts } = await books.queries.execute(new ListAccounts({ limit: 10, accounts: ['c', 'd'] }));
  expect(accounts.map(({ name }) => name)).toEqual([null, 'Łódź Telekom']);
  expect(await books.queries.execute(new GetFate('*', 'us2'))).toMatchObject({ status: 'applied' });
  const namesAt = async (logLengths?) => {
    const found = await readDescriptions(books.app.get(Database), ['d', '*'], { on: '2016-01-01', logLengths });
    return ['d', '*'].map((id) => found.get(id)?.name);
  };
  expect(await namesAt()).toEqual(['Łódź Telekom', 'Carrier Inc.']);
  expect(
    await namesAt(
      new Map([
        ['d', 4],
        ['*', 1],
      ]),
    ),
  ).toEqual(['Mistake', 'Carrier']);
  await send('d', { undo1: voided('n"1', 'd') });
  expect(await namesAt(new Map([['*', 0]]))).toEqual([undefined, undefined]);
});

test('an old description raises no finding, and an old credit does', () => {
  const codesWith = (late) => {
    const [add, event] = inAccount('a', { add: CIRCUIT, late }).map(valid);
    const closedThrough = '2016-12-31';
    const arrivals = [
      { event: add, closedThrough: null },
      { event, closedThrough },
    ];
    const facts = { accountId: 'a', arrivals, closedThrough, today: '2017-01-05', general: [], engine: createEngine() };
    return findingsOf(facts).map(({ code }) => code);
  };
  expect(codesWith(describeAccount('2010-01-01', 'Acme'))).toEqual([]);
  expect(codesWith(adjust('2015-01-05', '-5.00'))).toEqual(['back-billing']);
});

test.each([
  adjust('2015-01-05', '-5.00'),
  waive('2015-01-31', 'monthly-charge'),
  describeAccount('2015-01-01', 'Acme'),
])("$type is finance's to send and to void", async (fields) => {
  const as = (role, event) =>
    books.commands.execute(
      new RecordEvents([{ event: valid(event) }], { sender: role, role, onConflict: 'refuse-all' }),
    );
  const event = { id: fields.type, accountId: 'e', ...fields };
  await expect(as('provisioning', event)).rejects.toThrow('needs the role finance or admin');
  expect(await as('finance', event)).toMatchObject({ accepted: 1 });
  await expect(as('provisioning', voided(event.id, 'e'))).rejects.toThrow('needs the role finance or admin');
  expect(await as('finance', voided(event.id, 'e'))).toMatchObject({ accepted: 1 });
});

test('the books verify after all of it', async () => {
  await books.settle();
  expect(await books.queries.execute(new VerifyBooks())).toMatchObject({ faults: [] });
});
