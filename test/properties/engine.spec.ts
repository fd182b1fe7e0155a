import fc from 'fast-check';
import { addDays, lastOfMonth } from '#calendar';
import { DETAILS_SCHEMAS, ENTRY_KINDS, entrySchema, EVENT_TYPES, idsVoidedBy, PLAN_NAMES } from '#contract';
import { costsOfLeaving, leavingSchedule, runSteps } from '#outlook';
import { bill, createEngine } from '#plans';
import { shuffled } from '../scenarios/scenario.js';
import { calculate } from '../support/calculator.js';
import { accountEvents, generalChoices, propertyRuns } from './accounts.js';

const account = fc
  .tuple(accountEvents('acme'), generalChoices)
  .map(([{ events, through }, general]) => ({ events: [...events, ...general], own: events, general, through }));
const text = (entries) => [...entries].map((entry) => JSON.stringify(entry)).join('\n');
const forEveryAccount = (runs, check) => fc.assert(fc.property(account, fc.nat(1000), check), propertyRuns(runs));

test('every entry fits its schema, and every amount is what its working line comes to', () => {
  forEveryAccount(200, ({ events, through }) => {
    for (const entry of bill(events, through)) {
      entrySchema.parse(entry);
      DETAILS_SCHEMAS[entry.kind].parse(entry.details);
      if (entry.amount === null) continue;
      const isSound = calculate(entry.working) === entry.amount && entry.clause !== null;
      const isOwed = entry.amount !== '0.00' || entry.kind === 'termination-liability';
      if (!isSound || !isOwed) throw new Error(`Unsound entry: ${JSON.stringify(entry)}`);
    }
  });
});

test('order and duplication of events change nothing', () => {
  forEveryAccount(60, ({ events, through }, seed) => {
    const resent = shuffled([...events, ...events.slice(seed % 7)], seed);
    expect(text(bill(resent, through))).toBe(text(bill(events, through)));
  });
});

test('an earlier closing date gives the first part of the same ledger', () => {
  forEveryAccount(50, ({ events, through }, daysEarlier) => {
    const earlier = addDays(through, -daysEarlier);
    expect(text(bill(events, earlier))).toBe(text([...bill(events, through)].filter(({ date }) => date <= earlier)));
  });
});

test('resuming from the snapshot of any month-end gives the same entries', () => {
  forEveryAccount(60, ({ own: events, general, through }) => {
    const straight = createEngine(general).fold(events);
    const expected = [...straight.through(through)];
    const engine = createEngine(general);
    const days = [];
    let fold = engine.fold(events);
    for (const { date } of expected.filter((day) => day.date === lastOfMonth(day.date))) {
      days.push(...fold.through(date));
      const needed = events.filter(
        (event) =>
          event.effectiveOn > date ||
          ['rates.published', 'readings.chosen'].includes(event.type) ||
          idsVoidedBy(event).length > 0,
      );
      fold = engine.fold(needed, fold.snapshot());
    }
    days.push(...fold.through(through));
    expect(text(days)).toBe(text(expected));
    expect(fold.plans()).toEqual(straight.plans());
  });
});

test('a fold and its copy go on alike, and neither disturbs the other', () => {
  forEveryAccount(60, ({ own: events, general, through }, pick) => {
    const engine = createEngine(general);
    const days = [...engine.fold(events).through(through)];
    const monthEnds = days.filter(({ date }) => date === lastOfMonth(date));
    fc.pre(monthEnds.length > 0);
    const { date } = monthEnds[pick % monthEnds.length];
    const fold = engine.fold(events);
    Array.from(fold.through(date));
    const copy = fold.copy();
    const expected = text(days.filter((day) => day.date > date));
    expect(text(fold.through(through))).toBe(expected);
    expect(text(engine.fold(events, copy).through(through))).toBe(expected);
  });
});

test('an unmetered fold leaves out only the recurring charges, and what becomes of their waivers', () => {
  const isRecurring = ({ content }) =>
    ['monthly-charge', 'daily-charge'].includes(content.details.charge ?? content.kind);
  forEveryAccount(40, ({ own, general, through }) => {
    const events = own.filter(({ type }) => type !== 'charge.waived');
    const entriesOf = (isMetered) =>
      [...createEngine(general).fold(events, undefined, { isMetered }).through(through)].flatMap((day) => day.entries);
    expect(text(entriesOf(false))).toBe(text(entriesOf(true).filter((entry) => !isRecurring(entry))));
  });
});

test('a schedule of leaving costs gives, for each day, what a cancellation on that day charges', () => {
  forEveryAccount(30, ({ own: events, general }, days) => {
    const history = { engine: createEngine(general), events };
    for (const { planId, effectiveOn } of events.filter(({ type }) => type === 'plan.enrolled')) {
      const from = addDays(effectiveOn, days % 400);
      const schedule = runSteps(leavingSchedule(history, planId, from, addDays(from, 100)));
      expect(schedule).toEqual(
        schedule.map(({ on }) => ({ on, ...costsOfLeaving(history, [planId], on).get(planId) })),
      );
    }
  });
});

test('a rejected event has no effect, unless it adds a circuit', () => {
  const withoutRejections = (entries) =>
    entries.filter(({ kind }) => kind !== 'rejection').map((entry) => ({ ...entry, id: null, sequence: null }));
  forEveryAccount(60, ({ events, through }) => {
    const ledger = [...bill(events, through)];
    const rejected = new Set(ledger.filter(({ kind }) => kind === 'rejection').map(({ eventId }) => eventId));
    const kept = events.filter(
      (event) => !rejected.has(event.id) || event.type === 'circuit.added' || event.supersedes !== undefined,
    );
    expect(text(withoutRejections([...bill(kept, through)]))).toBe(text(withoutRejections(ledger)));
  });
});

test('the generated accounts reach every event type, plan and kind of entry', () => {
  const accounts = fc.sample(account, { numRuns: 400, seed: 1 });
  const entries = accounts.flatMap(({ events, through }) => [...bill(events, through)]);
  const sorted = (values) => [...new Set(values)].sort();
  expect(sorted(accounts.flatMap(({ events }) => events.map(({ type }) => type)))).toEqual(sorted(EVENT_TYPES));
  expect(sorted(entries.map(({ kind }) => kind))).toEqual(sorted(ENTRY_KINDS));
  const planChanges = entries.filter(({ kind }) => kind === 'plan-changed');
  expect(sorted(planChanges.map(({ details }) => details.plan))).toEqual(sorted(PLAN_NAMES));
});
