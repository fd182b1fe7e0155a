import fc from 'fast-check';
import { addMonths, lastOfMonth, monthOf } from '#calendar';
import { invoiceHeadOf, invoiceLineOf, INVOICED_KINDS, type InvoiceLine } from '#documents';
import { readBill, writeInvoice } from '#files';
import { fromCents, sumAmounts, toCents } from '#money';
import { groupBy, runSteps } from '#outlook';
import { bill } from '#plans';
import { expectationOfEvents, reconcile, reconciliationSchema } from '#reconciliation';
import { shuffled } from '../scenarios/scenario.js';
import { accountEvents, propertyRuns } from './accounts.js';

const MISTAKES = ['none', 'none', 'respelt', 'split', 'dropped', 'copied', 'changed'] as const;

const plans = fc.record({
  account: accountEvents('acme'),
  pick: fc.nat(1000),
  mistakes: fc.array(fc.constantFrom(...MISTAKES), { minLength: 7, maxLength: 7 }),
  // An odd number of thousands of dollars and a cent, so that no planted amount is by chance that of another charge.
  cents: fc.integer({ min: 1, max: 9 }).map((thousands) => BigInt(thousands * 100_000 + 1)),
  format: fc.constantFrom('csv', 'xlsx'),
});

async function reconciled(events, period: string, lines: InvoiceLine[], format) {
  const head = invoiceHeadOf({
    accountId: 'acme',
    period,
    isFinal: true,
    parts: [],
    planTitles: new Map(),
    unratedCount: 0,
  });
  const chunks = [];
  for await (const chunk of writeInvoice({ head, lines: [lines] as never }, format)) chunks.push(Buffer.from(chunk));
  const theirs = readBill({ name: 'invoice', bytes: Buffer.concat(chunks) });
  return reconciliationSchema.parse(runSteps(reconcile(theirs, runSteps(expectationOfEvents(events, 'acme', period)))));
}

const totalOf = (lines: { amount: string | null }[]) => toCents(sumAmounts(lines.map(({ amount }) => amount)));

test('our own invoice reconciles clean, and the errors planted in it are found, and no others', async () => {
  const seen = new Set<string>();
  const check = async ({ account: { events, through }, pick, mistakes, cents, format }) => {
    const entries = [...bill(events, lastOfMonth(through))].filter(({ kind }) => INVOICED_KINDS.includes(kind));
    fc.pre(entries.length > 0);
    // Half the runs take a month with something besides recurring charges.
    const unusual = entries.filter(({ kind }) => kind !== 'monthly-charge' && kind !== 'unrated');
    const among = pick % 2 === 0 && unusual.length > 0 ? unusual : entries;
    const { period } = among[pick % among.length];
    const own = entries
      .filter((entry) => entry.period === period)
      .map((entry) => invoiceLineOf(entry, { isReversed: false, cause: null }));
    expect(await reconciled(events, period, own, format)).toMatchObject({ agrees: true, differences: [] });

    const renamed = new Set(
      events.flatMap((event) => (event.newCircuitId ? [event.circuitId, event.newCircuitId] : [])),
    );
    const planted: [string, string, bigint][] = [];
    const lines = [...groupBy(own, ({ circuitId }) => circuitId)].flatMap(([id, its], at) => {
      const [first, ...rest] = its;
      if (id === null || renamed.has(id) || its.some(({ amount }) => amount === null || toCents(amount) <= 0n))
        return its;
      const plus = (more: bigint) => ({ ...first, amount: fromCents(toCents(first.amount) + more) });
      switch (mistakes[at % mistakes.length]) {
        case 'respelt':
          return its.map((line) => ({ ...line, circuitId: ` ${id.toUpperCase().replace(/(?<=\D)\d/, ' $&')}` }));
        case 'split':
          return [plus(cents), { ...first, amount: fromCents(-cents) }, ...rest];
        case 'dropped':
          planted.push(['not-billed', id, -totalOf(its)]);
          return [];
        case 'copied':
          planted.push(['billed-twice', id, totalOf([first])]);
          return [...its, first];
        case 'changed':
          planted.push(['wrong-amount', id, cents]);
          return [plus(cents), ...rest];
        default:
          return its;
      }
    });
    const extra = (kind: string, circuitId: string) => {
      planted.push([kind, circuitId, cents]);
      lines.push({
        ...own[0],
        section: 'recurring',
        description: 'Monthly charge',
        circuitId,
        amount: fromCents(cents),
      });
    };
    if (pick % 3 === 0) extra('unknown-circuit', 'never-ordered');
    // A disconnect may be void or rejected, so the circuit must also have had no charge since.
    const lastMonth = monthOf(addMonths(`${period}-01`, -1));
    const gone = [...groupBy(entries, ({ circuitId }) => circuitId)].find(
      ([id, its]) =>
        id !== null &&
        !renamed.has(id) &&
        its.some(({ kind }) => kind === 'monthly-charge') &&
        its.every((entry) => entry.period < lastMonth) &&
        events.some(
          ({ type, circuitId, effectiveOn }) =>
            type === 'circuit.disconnected' && circuitId === id && effectiveOn < lastMonth,
        ),
    );
    if (gone) extra('billed-after-disconnect', gone[0]);

    const report = await reconciled(events, period, shuffled(lines, pick), format);
    const found = report.differences.map(({ kind, circuitId, billed, expected }) => [
      kind,
      circuitId,
      toCents(billed) - toCents(expected),
    ]);
    expect(found.map(String).sort()).toEqual(planted.map(String).sort());
    const net = planted.reduce((sum, [, , amount]) => sum + amount, 0n);
    expect([report.billed, report.expected, report.difference]).toEqual(
      [totalOf(lines), totalOf(own), net].map(fromCents),
    );
    expect(fromCents(toCents(report.overbilled) - toCents(report.underbilled))).toBe(fromCents(net));
    for (const [kind] of planted) seen.add(kind);
  };
  await fc.assert(fc.asyncProperty(plans, check), { ...propertyRuns(120), endOnFailure: true });
  expect(seen.size).toBe(5);
}, 120_000);

test('whatever a bill holds, its differences add up to billed less expected', () => {
  const line = fc.tuple(
    fc.nat(30),
    fc.constantFrom('same', 'same', 'negated', 'other'),
    fc.constantFrom('', 'Shortfall', 'Credit', 'Tax'),
    fc.nat(5),
  );
  const check = ({ events, through }, lines) => {
    const ours = runSteps(expectationOfEvents(events, 'acme', monthOf(through)));
    const ids = [...ours.currentIds.keys(), 'stranger'];
    const rows = lines.map(([at, how, description, naming]) => {
      const { circuitId, amount } = ours.charges[at % ours.charges.length] ?? {};
      const cents = how === 'other' ? BigInt(at * 1001) : toCents(amount ?? '5.00') * (how === 'same' ? 1n : -1n);
      return [['', ids[at % ids.length]][naming] ?? circuitId, description, fromCents(cents)];
    });
    const bytes = Buffer.from(['Circuit,Description,Amount', ...rows].join('\n'));
    const report = runSteps(reconcile(readBill({ name: 'bill', bytes }), ours));
    const sum = report.differences.reduce((all, { billed, expected }) => all + toCents(billed) - toCents(expected), 0n);
    expect(fromCents(sum)).toBe(fromCents(toCents(report.billed) - toCents(report.expected)));
    expect(report.differences.filter(({ difference }) => difference === '0.00')).toEqual([]);
  };
  fc.assert(
    fc.property(accountEvents('acme'), fc.array(line, { maxLength: 25, size: 'max' }), check),
    propertyRuns(150),
  );
}, 120_000);
