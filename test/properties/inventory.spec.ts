import fc from 'fast-check';
import { addDays } from '#calendar';
import type { BillingEvent } from '#contract';
import { eventsInForce } from '#engine';
import { circuitLives } from '#outlook';
import { bill } from '#plans';
import { inventoryOf } from '../rules/inventory-given.js';

const RUNS = { numRuns: Number(process.env.INVENTORY_RUNS ?? 300), seed: 17 };
const dayOf = (step: number) => addDays('2023-01-01', step * 20);

/** Few ids and few days, so that sheets often disagree about one circuit. */
const row = fc.record({
  id: fc.constantFrom('c1', 'c2', 'c3'),
  state: fc.constantFrom('OR', 'WA'),
  from: fc.nat(6),
  lasts: fc.option(fc.nat(5), { freq: 2 }),
});
const sheet = fc.record({
  rows: fc.array(row, { minLength: 1, maxLength: 5 }),
  changedOn: fc.nat(9),
  isOnPlan: fc.boolean(),
});
type Sheet = typeof sheet extends fc.Arbitrary<infer Value> ? Value : never;
const cutOver = fc.option(fc.nat(4).map(dayOf), { nil: undefined });

function read({ rows, changedOn, isOnPlan }: Sheet, history: BillingEvent[], cutOver?: string) {
  const lines = rows.map(
    ({ id, state, from, lasts }, at) =>
      `${id},${state},${dayOf(from)},${lasts === null ? '' : dayOf(from + lasts)},site ${at}`,
  );
  const plan = isOnPlan
    ? ['planId=p', 'plan=ds1-tvp', 'termYears=3', 'commitment=2', `termStart=${dayOf(2)}`]
    : ['planId=none'];
  const set = ['service=ds1', 'element=sal', 'cdl=secondary', `changedOn=${dayOf(changedOn)}`, ...plan];
  return inventoryOf(['Circuit ID,State,Install Date,Disconnect Date,Address', ...lines], history, { set, cutOver });
}

const rejectionsIn = (events: BillingEvent[]) =>
  [...bill(events, dayOf(13))].filter(({ kind }) => kind === 'rejection').map(({ working }) => working);

/** Each circuit's id, dates and last elements. */
const circuitsIn = (history: BillingEvent[]) =>
  circuitLives(eventsInForce(history)).map(({ added, events }) => ({
    id: added.circuitId,
    installedOn: added.establishedOn ?? added.effectiveOn,
    endsOn: events.find(({ type }) => type === 'circuit.disconnected')?.effectiveOn,
    states: (events.findLast((event) => 'elements' in event) as typeof added).elements
      .flatMap(({ state, quantity }) => Array(quantity).fill(state))
      .sort(),
  }));

test('after any run of sheets, the last one again gives nothing, and no event is rejected or conflicts', () => {
  fc.assert(
    fc.property(fc.array(sheet, { minLength: 1, maxLength: 4 }), cutOver, (sheets, cutOver) => {
      const history: BillingEvent[] = [];
      for (const one of sheets) {
        history.push(...read(one, history, cutOver).events);
        expect(read(one, history, cutOver).events).toEqual([]);
      }
      expect(new Set(history.map(({ id }) => id)).size).toBe(history.length);
      expect(rejectionsIn(history)).toEqual([]);
    }),
    RUNS,
  );
});

test('after sheets A, B and A, each circuit that is not reported is as A alone gives it', () => {
  fc.assert(
    fc.property(sheet, sheet, (a, b) => {
      const history = read(a, []).events;
      const alone = circuitsIn(history);
      history.push(...read(b, history).events);
      const { events, unresolved } = read(a, history);
      const settled = alone.filter(({ id }) => !unresolved.some(({ circuitId }) => circuitId === id));
      expect(circuitsIn([...history, ...events])).toEqual(expect.arrayContaining(settled));
    }),
    RUNS,
  );
});
