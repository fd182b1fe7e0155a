import fc from 'fast-check';
import { RebuildAccounts, VerifyBooks } from '#billing';
import { addDays, laterOf, monthOf } from '#calendar';
import { bill } from '#plans';
import { accountEvents, propertyRuns } from '../properties/accounts.js';
import { shuffled } from '../scenarios/scenario.js';
import { added, disconnected, figures, openBooks, rate, type Books } from './settling-harness.js';

const OF_A = "WHERE account_id = 'a'";
const DAMAGE = [
  `UPDATE snapshots SET state = left(state, 40) ${OF_A}`,
  `UPDATE snapshots SET state = replace(state, '"ids":"', '"ids":"x') ${OF_A}`,
  `UPDATE snapshots SET taken_on = taken_on - 1 ${OF_A}`,
  `UPDATE snapshots SET seal = NULL ${OF_A}`,
  `UPDATE snapshots mine SET (state, seal) = (theirs.state, theirs.seal) FROM snapshots theirs
   WHERE mine.account_id = 'a' AND theirs.account_id = 'b' AND mine.taken_on = theirs.taken_on`,
  `UPDATE ledger_heads SET closed_through = '2001-01-31' ${OF_A}`,
  `UPDATE ledger_heads SET closed_through = '2099-01-31' ${OF_A}`,
  `UPDATE ledger_heads SET sequence = sequence + 3 ${OF_A}`,
  `UPDATE ledger_heads SET hash = sha256('x') ${OF_A}`,
  `UPDATE ledger_heads SET events_seen = events_seen + 1 ${OF_A}`,
  `UPDATE ledger_heads SET general_seen = 1000 ${OF_A}`,
  `UPDATE ledger_heads SET engine_version = 1000 ${OF_A}`,
  `UPDATE ledger_heads SET plans = '[{}]' ${OF_A}`,
  `UPDATE ledger_heads SET circuits = circuits + 1 ${OF_A}`,
  `DELETE FROM ledger_heads ${OF_A}`,
  `UPDATE event_heads SET sequence = sequence - 1 ${OF_A}`,
  `UPDATE event_heads SET hash = sha256('x') ${OF_A}`,
  `UPDATE event_heads SET event_count = 0 ${OF_A}`,
  `UPDATE event_heads SET closed_through = '2099-01-31' ${OF_A}`,
  `DELETE FROM event_heads ${OF_A}`,
  "UPDATE event_heads SET closed_through = '2099-01-31' WHERE account_id = '*'",
  "UPDATE event_heads SET sequence = 0 WHERE account_id = '*'",
  "DELETE FROM event_heads WHERE account_id = '*'",
];

const faultsOf = async (books: Books) => (await books.queries.execute(new VerifyBooks())).faults;

describe('on small books', () => {
  let books: Books;
  beforeAll(async () => {
    books = await openBooks();
    await books.send([rate('r', '2015-01-01', '90.00', '*'), added('1', '2015-01-01'), added('2', '2015-01-01', 'b')]);
    await books.close('2015-03-31');
  });
  afterAll(() => books.stop());

  test.each(DAMAGE)('verify reports, and rebuild mends: %s', async (damage) => {
    await books.sql(damage);
    expect((await faultsOf(books)).map(({ accountId }) => accountId)).toEqual([damage.includes("'*'") ? '*' : 'a']);
    expect(await books.commands.execute(new RebuildAccounts())).toMatchObject({ entries: 0, failed: [] });
    expect(await faultsOf(books)).toEqual([]);
  });

  test('a snapshot that is put back after a late event is not billed from', async () => {
    await books.sql('CREATE TABLE old_snapshots AS TABLE snapshots');
    await books.send([disconnected('1', '2015-02-11')]);
    await books.settle();
    await books.sql('DELETE FROM snapshots');
    await books.sql('INSERT INTO snapshots TABLE old_snapshots');
    expect(await faultsOf(books)).toMatchObject([{ accountId: 'a', table: 'snapshots' }]);
    // Only the circuit of account b is still in service.
    expect(await books.close('2015-04-30')).toMatchObject({ entries: 1, total: '90.00' });
  });

  test('an account whose ledger has lost rows is not billed', async () => {
    await books.sql('ALTER TABLE ledger DISABLE TRIGGER append_only');
    await books.sql("DELETE FROM ledger WHERE account_id = 'b' AND sequence = 4");
    const { failed } = await books.close('2015-05-31');
    expect(failed).toEqual([{ accountId: 'b', error: expect.stringContaining('does not end where') }]);
  });
});

const step = fc.record({
  size: fc.integer({ min: 1, max: 25 }),
  damage: fc.subarray(DAMAGE, { minLength: 1, maxLength: 3 }),
  isBeforeSending: fc.boolean(),
  action: fc.constantFrom('settle', 'close', 'close'),
  daysEarly: fc.noBias(fc.nat(500)),
});

test('whatever is done to the derived tables, the bills equal `bill` and closed periods keep their totals', async () => {
  const inputs = [
    accountEvents('a'),
    accountEvents('b'),
    fc.array(step, { minLength: 4, maxLength: 10 }),
    fc.nat(),
  ] as const;
  const property = fc.asyncProperty(...inputs, async (a, b, steps, seed) => {
    const events = shuffled([...a.events, ...b.events], seed);
    const through = laterOf(a.through, b.through);
    const books = await openBooks();
    try {
      const closes = [];
      let sent = 0;
      for (const { size, damage, isBeforeSending, action, daysEarly } of steps) {
        const send = () => books.send(events.slice(sent, (sent += size)));
        if (!isBeforeSending) await send();
        for (const sql of damage) await books.sql(sql);
        if (isBeforeSending) await send();
        if (action === 'settle') await books.settle();
        else {
          const date = addDays(through, -daysEarly);
          expect((await books.close(date)).failed).toEqual([]);
          closes.push({ openPeriod: monthOf(addDays(date, 1)), count: (await books.ledger()).length });
        }
      }
      await books.send(events.slice(sent));
      expect((await books.close(through)).failed).toEqual([]);
      const ledger = await books.ledger();
      expect(figures(ledger)).toEqual(figures([...bill(events, through)]));
      for (const { openPeriod, count } of closes)
        expect(ledger.slice(count).filter(({ period }) => period < openPeriod)).toEqual([]);
      expect((await books.commands.execute(new RebuildAccounts())).entries).toBe(0);
      expect(await faultsOf(books)).toEqual([]);
    } finally {
      await books.stop();
    }
  });
  await fc.assert(property, { ...propertyRuns(8), endOnFailure: true });
}, 300_000);
