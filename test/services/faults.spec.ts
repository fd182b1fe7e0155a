import { deliveries } from '../faults/book.js';
import { FAULTS, schedule } from '../faults/injectors.js';
import { fitsSchema, withProductCopy } from '../faults/product.js';
import { runFaults } from '../faults/run.js';

test('the seed decides the order of the faults, and 200 hold each kind by its share', () => {
  const kinds = (seed) => schedule(seed, 200).map(({ kind }) => kind);
  expect(kinds(1)).toEqual(kinds(1));
  expect(kinds(1)).not.toEqual(kinds(2));
  for (const { kind, share } of FAULTS) expect(kinds(1).filter((one) => one === kind)).toHaveLength(share);
});

test('this release is sent every generated event, and the first release none that it would refuse', () => {
  const sent = (isTaken) => {
    const book = deliveries(1, 'http', isTaken);
    return Array.from({ length: 500 }, () => book.next().value).flat();
  };
  const all = sent(() => true);
  expect(sent(fitsSchema('dist/schemas/event.schema.json'))).toEqual(all);
  const typesIn = (events) => events.map(({ type }) => type);
  const toFirstRelease = typesIn(sent(fitsSchema('test/releases/0.1.0/event.schema.json')));
  expect(typesIn(all)).toContain('charge.waived');
  expect(toFirstRelease).not.toContain('charge.waived');
  expect(toFirstRelease).toContain('circuit.added');
});

test('an API and two workers survive every kind of fault with no cent lost or doubled', async () => {
  const report = await withProductCopy((product) => runFaults({ seed: 1, faults: FAULTS.length, product }));
  expect(report.checks.filter(({ failure }) => failure)).toEqual([]);
  expect(report.injected.size).toBe(FAULTS.length);
  expect(report.aborted).toBeGreaterThan(0);
  expect(report.held).toBeGreaterThan(0);
  expect(report.reversals).toBeGreaterThan(0);
  expect(report.republished).toBeGreaterThan(0);
}, 900_000);
