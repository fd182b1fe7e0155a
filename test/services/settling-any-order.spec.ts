import fc from 'fast-check';
import { RebuildAccounts, VerifyBooks } from '#billing';
import { addDays, earlierOf, lastOfMonth, monthOf } from '#calendar';
import { bill } from '#plans';
import { accountEvents, choice, dated, propertyRuns, publication } from '../properties/accounts.js';
import { expectScenario, SCENARIOS, shuffled, valid } from '../scenarios/scenario.js';
import { figures, openBooks, voided, type Books } from './settling-harness.js';

// The largest scenario is left out, because it would take longer than all the others. test/scenarios bills it, both in
// order and shuffled.
const scenarios = SCENARIOS.filter(({ name, eventsFor }) => eventsFor(name).length < 5_000);

describe('on shared books', () => {
  let books: Books;
  beforeAll(async () => void (books = await openBooks()));
  afterAll(() => books.stop());

  it.each(scenarios)('$name holds when shuffled, with closes in between', async (scenario) => {
    const { name, through } = scenario;
    const events = shuffled(scenario.eventsFor(name), 1);
    const third = Math.ceil(events.length / 3);
    for (const [part, daysEarly] of [45, 0, 0].entries()) {
      await books.send(events.slice(part * third, (part + 1) * third));
      expect((await books.close(addDays(through, -daysEarly), name)).failed).toEqual([]);
    }
    expectScenario(scenario, await books.ledger(name));
  });

  it('verifies after them all', async () => {
    // Further threads would load the build, and this test runs the source.
    const verdict = await books.queries.execute(new VerifyBooks({}, { threads: 1 }));
    expect(verdict).toMatchObject({ accounts: scenarios.length, faults: [] });
  });
});

const generalEvents = fc
  .tuple(fc.array(fc.oneof(publication, publication, choice), { maxLength: 4 }), fc.subarray(['g0', 'g1']))
  .map(([drafts, voids]) => [
    ...drafts.map((event, at) => ({ id: `g${at}`, accountId: '*', ...dated(event, '2015-01-01') })),
    ...voids.map((id) => voided(id, '*')),
  ])
  .map((events) => events.map((event) => valid(JSON.parse(JSON.stringify(event)))));

/** Sends the next few events, some of them again, and then perhaps settles or closes. */
const step = fc.record({
  size: fc.integer({ min: 1, max: 25 }),
  repeated: fc.nat(5),
  action: fc.constantFrom('nothing', 'settle', 'close a', 'close b', 'close *', 'close *'),
  daysEarly: fc.oneof(fc.constant(0), fc.noBias(fc.nat(500))),
  atMonthEnd: fc.boolean(),
});

it('leaves the standing entries of one bill, and closed periods alone, in any order and batching', async () => {
  const steps = fc.array(step, { minLength: 4, maxLength: 12 });
  const inputs = [accountEvents('a'), accountEvents('b'), generalEvents, steps, fc.nat(100_000)] as const;
  const property = fc.asyncProperty(...inputs, async (a, b, general, steps, seed) => {
    const events = shuffled([...a.events, ...b.events, ...general], seed);
    const through = a.through > b.through ? a.through : b.through;
    const books = await openBooks();
    try {
      const closes = [];
      let sent = 0;
      for (const { size, repeated, action, daysEarly, atMonthEnd } of steps) {
        await books.send([...events.slice(sent, sent + size), ...events.slice(0, repeated)]);
        sent += size;
        if (action === 'settle') await books.settle();
        if (!action.startsWith('close')) continue;
        const day = addDays(through, -daysEarly);
        const date = atMonthEnd ? earlierOf(lastOfMonth(day), through) : day;
        expect((await books.close(date, action.slice(-1))).failed).toEqual([]);
        const [{ count }] = await books.sql('SELECT count(*) FROM ledger');
        closes.push({ scope: action.slice(-1), openPeriod: monthOf(addDays(date, 1)), count });
      }
      await books.send(events.slice(sent));
      expect((await books.close(through)).failed).toEqual([]);

      const ledger = await books.ledger();
      expect(figures(ledger)).toEqual(figures([...bill(events, through)]));
      for (const { scope, openPeriod, count } of closes) {
        const later = ledger.slice(count).filter((entry) => scope === '*' || entry.accountId === scope);
        expect(later.filter((entry) => entry.period < openPeriod)).toEqual([]);
      }
      expect((await books.queries.execute(new VerifyBooks())).faults).toEqual([]);
      await books.sql('DELETE FROM snapshots');
      expect(await books.commands.execute(new RebuildAccounts())).toMatchObject({ entries: 0, failed: [] });
    } finally {
      await books.stop();
    }
  });
  await fc.assert(property, { ...propertyRuns(8), endOnFailure: true });
}, 300_000);
