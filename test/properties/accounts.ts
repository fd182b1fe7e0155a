import fc from 'fast-check';
import { addDays, addMonths, firstOfMonth, lastOfMonth } from '#calendar';
import { ADJUSTMENT_REASONS, ALTERNATIVES, CHARGE_KINDS, EVERY_ACCOUNT } from '#contract';
import { valid } from '../scenarios/scenario.js';

/**
 * Runs are seeded, so that a failure can be repeated. PROPERTY_RUNS and PROPERTY_SEED override the count and the seed.
 */
export const propertyRuns = (runs) => ({
  numRuns: Number(process.env.PROPERTY_RUNS ?? runs),
  seed: Number(process.env.PROPERTY_SEED ?? 20150101),
});

const oneOf = (...values) => fc.constantFrom(...values);
const sometimes = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, arbitrary);
const mostly = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 8 });
const upTo = (max) => fc.noBias(fc.integer({ min: 0, max }));
const listOf = (arbitrary, maxLength) => fc.array(arbitrary, { minLength: 1, maxLength });

const dollars = oneOf('0.00', '0.005', '99.99', '150.00', '181.58', '240.00', '1107.00', '2500.125');
const cdl = oneOf('secondary', 'ic');
const zone = oneOf(1, 2, 3);
const miles = oneOf(0, 1, 12);

const sals = (quantity) =>
  fc.record({
    element: fc.constant('sal'),
    state: oneOf('OR', 'OR', 'MI', 'IN', 'WA', 'CA', 'TX'),
    cdl,
    band: mostly(oneOf('A', 'N-MSA')),
    quantity,
  });
const termination = (quantity) =>
  fc.record({ element: fc.constant('channel-termination'), zone: mostly(zone), quantity });
const mileage = fc.record({ element: fc.constant('channel-mileage'), zone, miles });
const special = fc.oneof(termination(oneOf(1, 2)), mileage, fc.record({ element: fc.constant('multiplexer'), zone }));
const switched = fc.oneof(
  fc.record({ element: fc.constant('entrance-facility'), zone }),
  fc.record({ element: fc.constant('direct-trunked-transport'), zone, miles }),
);
const goods = (service, element, most = 2) => fc.record({ service, elements: listOf(element, most) });

/** For each kind of plan: terms, commitments and circuits that are mostly right for it, and near its thresholds. */
const THEMES = {
  'ds1-tvp': {
    termYears: oneOf(1, 1, 2, 3, 5),
    renewalYears: oneOf(1, 2, 3, 5, 8, 10),
    commitment: oneOf(2, 3, 10, 60, 61, 121, 5000),
    goods: goods(fc.constant('ds1'), sals(oneOf(1, 2, 30))),
  },
  'ds1-ettvp': {
    termYears: oneOf(8, 10, 10),
    renewalYears: oneOf(3, 8, 10),
    commitment: oneOf(4000, 6001, 9000),
    goods: fc.oneof(
      { arbitrary: goods(fc.constant('ds1'), sals(oneOf(1, 700, 2000))), weight: 5 },
      fc.record({ service: fc.constant('fiberconnect'), ds1Equivalents: sometimes(oneOf(4, 900)) }),
    ),
  },
  'ds3-tvp': {
    termYears: oneOf(3, 3, 5, 7),
    renewalYears: oneOf(3, 5, 7),
    commitment: oneOf(20, 21, 50, 100),
    goods: goods(
      oneOf('ds3', 'ds3', 'ds3', 'ds3', 'ds3-other'),
      fc.record({ element: fc.constant('sal'), cdl, electronics: mostly(fc.boolean()), quantity: oneOf(1, 10, 25) }),
    ),
  },
  'ds1-tpp': {
    termYears: oneOf(1, 2, 3, 5),
    renewalYears: oneOf(1, 2, 3, 5),
    commitment: oneOf(25, 50, 51, 60, 100),
    goods: goods(
      fc.constant('ds1'),
      fc.record({
        element: fc.constant('circuit-termination'),
        state: oneOf('CA', 'CA', 'CA', 'NV'),
        quantity: oneOf(1, 12, 40),
      }),
    ),
  },
  opp: {
    termYears: oneOf(1, 3, 3, 5),
    renewalYears: oneOf(1, 3, 5),
    commitment: fc.constant(10),
    goods: fc.oneof(
      { arbitrary: goods(oneOf('ds1', 'ds3', 'ds3', 'dds-56', 'ds2'), special, 3), weight: 4 },
      { arbitrary: goods(oneOf('switched-ds1', 'switched-ds3'), switched), weight: 2 },
      goods(oneOf('fractional-ds1-256', 'broadcast-video'), fc.oneof(termination(oneOf(1)), mileage)),
      goods(fc.constant('multichannel-video'), fc.record({ element: oneOf('first-four-channels', 'repeater') })),
      goods(fc.constant('inas-ds3'), fc.record({ element: oneOf('access-link', 'test-port') })),
    ),
  },
  'ds1-portability': {
    termYears: oneOf(3, 5),
    renewalYears: oneOf(3),
    commitment: oneOf(39, 40, 60, 200),
    goods: goods(fc.constant('ds1'), termination(oneOf(1, 25, 45)), 1),
  },
};

/**
 * An offset from a plan's start, in months and days. Most fall on first days and anniversaries, or in windows and
 * grace.
 */
const offset = fc.tuple(
  fc.oneof(oneOf(0, 0, 12, 12, 24, 36), upTo(14), upTo(40)),
  fc.oneof(oneOf(0, 0, 0, 15, 30, 31, 60), upTo(40)),
);
const multiplexing = fc.record({ hubWireCenter: oneOf('PTLD', 'SALM'), servingWireCenter: fc.constant('PTLD') });
const nearby = oneOf(-95, -40, -16, 0, 10, 30, 31, 70);

function circuitEvents(theme, circuitId, planId) {
  const added = fc
    .record({
      type: fc.constant('circuit.added'),
      at: fc.oneof({ arbitrary: fc.constant([0, 0]), weight: 3 }, offset),
      circuitId: fc.constant(circuitId),
      planId: mostly(planId),
      goods: theme.goods,
      acna: sometimes(oneOf('ABC', 'XYZ')),
      establishedOn: sometimes(oneOf('2001-06-01')),
      sharedWith: mostly(oneOf(`${circuitId[0]}0`, `${circuitId[0]}1`)),
      minimumPeriodMonths: sometimes(oneOf(0, 6, 24)),
      isDaily: fc.boolean(),
    })
    .map(({ goods: bought, isDaily, ...event }) =>
      isDaily && bought.service.endsWith('video')
        ? { ...event, ...bought, planId: undefined, billing: 'daily' }
        : { ...event, ...bought },
    );
  const of = (type, fields) =>
    fc.record({ type: fc.constant(type), at: offset, circuitId: fc.constant(circuitId), ...fields });
  const yes = mostly(fc.constant(true));
  const later = fc.oneof(
    added,
    of('circuit.disconnected', { noticeOn: sometimes(nearby), unrecoveredCost: sometimes(dollars) }),
    of('circuit.changed', { elements: theme.goods.map(({ elements }) => elements ?? [{ element: 'wdm' }]) }),
    of('circuit.moved', { planId: fc.oneof(fc.constant(null), planId) }),
    of('circuit.rearranged', { work: oneOf('rollover', 'retermination') }),
    of('circuit.upgraded', {
      to: oneOf('ds3', 'optical', 'other'),
      termMonths: oneOf(12, 120, 120),
      noticeOn: mostly(oneOf(-5, 0, 31)),
      installDueOn: oneOf(0, 0, 61),
      sameLocations: yes,
      sameCarrier: yes,
      orderedTogether: yes,
      disconnectPon: fc.constant('D1'),
      connectPon: mostly(fc.constant('C1')),
      replacementId: sometimes(fc.constant('oc3')),
      ds3Equivalents: oneOf(1, 3),
    }),
  );
  return fc.tuple(added, fc.array(later, { maxLength: 2 })).map(([first, rest]) => [first, ...rest]);
}

function planEvents(plan, planId) {
  const theme = THEMES[plan];
  const of = (type, fields) =>
    fc.record({ type: fc.constant(type), at: offset, planId: fc.constant(planId), ...fields });
  const states = oneOf(['CA'], ['CA'], ['CA', 'NV'], ['TX']);
  const tisc = sometimes(fc.constant({ circuitId: 'old', establishedOn: '2001-06-01' }));
  const enrolled = of('plan.enrolled', {
    at: fc.constant(plan === 'ds1-portability' ? 'next-month' : [0, 0]),
    plan: fc.constant(plan),
    termYears: theme.termYears,
    commitment: theme.commitment,
    monthsRun: plan === 'ds1-ettvp' ? oneOf(undefined, 84, 108) : sometimes(oneOf(-1, 7, 30)),
    acnas: sometimes(oneOf(['ABC'], [])),
    states,
    tisc,
  });
  const later = fc.oneof(
    {
      arbitrary: of('commitment.changed', { commitment: theme.commitment, addAcnas: sometimes(oneOf(['XYZ'])) }),
      weight: 3,
    },
    of('term.increased', { termYears: theme.renewalYears, commitment: sometimes(theme.commitment) }),
    of('plan.renewed', {
      termYears: theme.renewalYears,
      commitment: sometimes(theme.commitment),
      states: sometimes(states),
      cTiscMonths: sometimes(oneOf(0, 12)),
      tisc,
    }),
    of('plan.extended', {}),
    of('plan.cancelled', { noticeOn: sometimes(nearby), multiplexing: sometimes(multiplexing) }),
    of('notice.received', { at: oneOf([12, 0], [24, 0], [12, 1]), receivedOn: oneOf(-1, 20, 180, 181) }),
  );
  return fc.tuple(enrolled, fc.array(later, { maxLength: 3 })).map(([first, rest]) => [first, ...rest]);
}

export const publication = fc.record({
  type: fc.constant('rates.published'),
  at: offset,
  cause: oneOf('company', 'fcc', 'zone-restructure'),
  rates: listOf(
    fc.record({
      plan: oneOf('month-to-month', 'month-to-month', 'monthly-extension', ...Object.keys(THEMES)),
      state: sometimes(oneOf('OR', 'TX', 'CA')),
      level: sometimes(oneOf(2, 61)),
      monthly: dollars,
      perMile: sometimes(dollars),
      nonrecurring: sometimes(dollars),
    }),
    3,
  ),
});

/** Any subset of the alternative readings. Many hold from the start, so that they meet every rule. */
export const choice = fc.record({
  type: fc.constant('readings.chosen'),
  at: fc.oneof(fc.constant([0, 0]), offset),
  readings: fc.subarray(Object.values(ALTERNATIVES)),
});

/** Choices of readings for every account. */
export const generalChoices = fc
  .array(choice, { maxLength: 2 })
  .map((choices) =>
    choices.map((each, at) => valid({ id: `choice${at}`, accountId: EVERY_ACCOUNT, ...dated(each, '2015-01-01') })),
  );

const circuitIds = oneOf('a0', 'a0', 'a1', 'a2', 'b0', 'x', 'y');
const adjusting = {
  reason: oneOf(...ADJUSTMENT_REASONS),
  note: oneOf('Agreed', 'Two\nlines; 2 x $5.00'),
  planId: sometimes(oneOf('a', 'b')),
  circuitId: sometimes(circuitIds),
};

/** What a carrier does of its own accord. Most waivers fall on a day that has charges of their kind. */
const act = fc.oneof(
  fc.record({ type: oneOf('adjustment.posted'), at: offset, amount: oneOf('-250.00', '-0.01', '75.50'), ...adjusting }),
  fc
    .record({
      type: oneOf('charge.waived'),
      charge: fc.oneof(
        oneOf(['nonrecurring-charge', [0, 0]], ['monthly-charge', 'month-end'], ['shortfall-penalty', [12, 0]]),
        fc.tuple(oneOf(...CHARGE_KINDS), offset),
      ),
      percent: sometimes(oneOf(1, 50, 70)),
      ...adjusting,
    })
    .map(({ charge: [kind, at], ...waiver }) => ({ ...waiver, kind, at })),
  fc.record({ type: oneOf('account.described'), at: offset, name: oneOf('Acme', 'Łódź Telekom') }),
);

/** A renaming, and perhaps a disconnect under the new id. */
const renaming = fc
  .tuple(offset, circuitIds, circuitIds, sometimes(offset))
  .map(([at, circuitId, newCircuitId, leavesAt]) => [
    { type: 'circuit.renamed', at, circuitId, newCircuitId },
    ...(leavesAt ? [{ type: 'circuit.disconnected', at: leavesAt, circuitId: newCircuitId }] : []),
  ]);

/** One plan with its circuits. A portability commitment holds none, so its circuits go on an OPP. */
function planWithCircuits(plan, letter) {
  const holder = plan === 'ds1-portability' ? `${letter}-opp` : letter;
  const planId = fc.oneof({ arbitrary: fc.constant(holder), weight: 8 }, oneOf('a', 'b'));
  return fc
    .tuple(
      planEvents(plan, letter),
      plan === 'ds1-portability' ? planEvents('opp', holder) : fc.constant([]),
      ...[0, 1, 2, 3].map((number) => circuitEvents(THEMES[plan], `${letter}${number}`, planId)),
    )
    .map((lists) => lists.flat());
}

/** Turns offsets into dates. */
export function dated({ at, monthsRun, ...event }, start) {
  const named = { 'next-month': addMonths(firstOfMonth(start), 1), 'month-end': lastOfMonth(start) };
  const effectiveOn = typeof at === 'string' ? named[at] : addDays(addMonths(start, at[0]), at[1]);
  const relative = ['noticeOn', 'receivedOn', 'installDueOn'].filter((name) => event[name] !== undefined);
  return {
    ...event,
    effectiveOn,
    ...Object.fromEntries(relative.map((name) => [name, addDays(effectiveOn, event[name])])),
    ...(monthsRun !== undefined && { termStart: addMonths(effectiveOn, -monthsRun) }),
  };
}

/**
 * An account with one to three plans, their circuits, publications, choices of readings, adjustments, renamings, voids
 * and superseded events.
 */
export function accountEvents(accountId, plans = Object.keys(THEMES)) {
  const anyPlan = (letter) => fc.oneof(...plans.map((plan) => planWithCircuits(plan, letter)));
  return fc
    .record({
      start: oneOf('2015-01-01', '2015-01-01', '2015-01-29', '2015-03-31', '2016-02-29', '2014-11-30', '2015-07-16'),
      groups: fc.tuple(anyPlan('a'), mostly(anyPlan('b')), sometimes(anyPlan('c'))),
      publications: fc.array(publication, { maxLength: 3 }),
      choices: fc.array(choice, { maxLength: 2 }),
      acts: fc.array(act, { maxLength: 4 }),
      renamings: fc.array(renaming, { maxLength: 4 }),
      voids: fc.array(fc.tuple(upTo(40), fc.option(upTo(40))), { maxLength: 3 }),
      length: fc.tuple(oneOf(5, 14, 27, 39, 44, 44), upTo(30)),
    })
    .map(({ start, groups, publications, choices, acts, renamings, voids, length }) => {
      const events = [
        ...groups.flatMap((group) => group ?? []),
        ...publications,
        ...choices,
        ...acts,
        ...renamings.flat(),
      ].map((event, at) => ({
        id: `e${at}`,
        accountId,
        ...dated(event, start),
      }));
      voids.forEach(([target, successor], at) => {
        if (events[successor] !== undefined) events[successor].supersedes = `e${target}`;
        else events.push({ id: `void${at}`, type: 'event.voided', accountId, eventId: `e${target}` });
      });
      if (voids.length === 1) events.push({ id: 'cleared', type: 'finding.cleared', accountId, findingId: 'f' });
      const through = addDays(addMonths(start, length[0]), length[1]);
      return { events: events.map((event) => valid(JSON.parse(JSON.stringify(event)))), through };
    });
}
