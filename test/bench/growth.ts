// These benchmarks bill one account at its usual size and at ten times that, in one dimension at a time.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addDays, addYears, monthsBegun } from '#calendar';
import { validateEvent } from '#contract';
import { billWithFindings } from '#findings';
import { COMMAND, ROOT, toNdjson } from '../support/termledger.js';
import { count, inRounds, reportRatio, secondsOf } from './measure.js';
import type { Setting } from './setting.js';

const START = '2020-01-01';
const YEARS = 3;
const DAYS = 1_090;
const TENFOLD = [10, 1];

const times = <Item>(length: number, make: (at: number) => Item) => Array.from({ length }, (_, at) => make(at));
const dayOf = (at: number, all: number) => addDays(START, 1 + Math.floor((at * DAYS) / all));
const event = (id: string, type: string, fields: object) => ({
  id,
  type,
  accountId: 'a',
  effectiveOn: START,
  ...fields,
});

const channel = (miles: number, quantity = 2) => [
  { element: 'channel-termination', zone: 1, quantity },
  { element: 'channel-mileage', zone: 1, miles },
];
const OPP = { plan: 'opp', termYears: 5 };

/** Each plan's enrollment, circuits, and the keys of the rate that they pay. */
const PLANS = {
  opp: {
    terms: () => OPP,
    circuit: (at: number) => ({ service: 'ds1', elements: channel(1 + (at % 10)) }),
    rate: { ...OPP, service: 'ds1', element: 'channel-termination', zone: 1 },
  },
  'ds1-tvp': {
    terms: (commitment: number) => ({ plan: 'ds1-tvp', termYears: 5, commitment }),
    circuit: () => ({ service: 'ds1', elements: [{ element: 'sal', state: 'CA', cdl: 'secondary' }] }),
    rate: { plan: 'ds1-tvp', termYears: 5, service: 'ds1', element: 'sal', state: 'CA' },
  },
  'ds3-tvp': {
    terms: (commitment: number) => ({ plan: 'ds3-tvp', termYears: 7, commitment }),
    circuit: () => ({ service: 'ds3', elements: [{ element: 'sal', cdl: 'secondary', electronics: true }] }),
    rate: { plan: 'ds3-tvp', termYears: 7, service: 'ds3', element: 'sal' },
  },
  'ds1-tpp': {
    terms: (commitment: number) => ({ plan: 'ds1-tpp', termYears: 5, commitment, states: ['CA'] }),
    circuit: () => ({ service: 'ds1', elements: [{ element: 'circuit-termination', state: 'CA' }] }),
    rate: { plan: 'ds1-tpp', termYears: 5, service: 'ds1', element: 'circuit-termination', state: 'CA' },
  },
};
type PlanName = keyof typeof PLANS;

/** The commitment is one too many, so that the findings have to fold the account. */
function planOf(name: PlanName, circuits: number, planId = 'p', circuit = PLANS[name].circuit): any[] {
  return [
    event(planId, 'plan.enrolled', { planId, ...PLANS[name].terms(circuits + 1) }),
    ...times(circuits, (at) =>
      event(`${planId}-${at}`, 'circuit.added', { circuitId: `${planId}-${at}`, planId, ...circuit(at) }),
    ),
  ];
}

/** The rate wanders up and down about a falling trend, so that protection both holds rises back and lets cuts through. */
const publications = (name: PlanName, all: number) =>
  times(all, (at) => {
    const monthly = `${200 - Math.floor((100 * at) / all) + ((at * 7) % 23)}.00`;
    return event(`r${at}`, 'rates.published', {
      effectiveOn: dayOf(at, all),
      rates: [{ ...PLANS[name].rate, monthly }],
    });
  });

interface Account {
  readonly events: any[];
  readonly years?: number;
}

const published = (name: PlanName) => (scale: number, circuits: number) => ({
  events: [...planOf(name, circuits), ...publications(name, 100 * scale)],
});
const onOpp = (usual: number, make: (at: number, all: number) => object[]) => (scale: number, circuits: number) => ({
  events: [...planOf('opp', circuits), ...times(usual * scale, (at) => make(at, usual * scale)).flat()],
});

/** Each names its usual size. The account's other dimensions stay as they are, unless the name says otherwise. */
const DIMENSIONS: Record<string, (scale: number, circuits: number) => Account> = {
  '100 OPPs of 5 circuits': (scale) => ({ events: times(100 * scale, (at) => planOf('opp', 5, `p${at}`)).flat() }),
  '100 TVPs of 5 circuits': (scale) => ({ events: times(100 * scale, (at) => planOf('ds1-tvp', 5, `p${at}`)).flat() }),
  '100 TVPs, each from its own day': (scale) => ({
    events: times(100 * scale, (at) =>
      planOf('ds1-tvp', 5, `p${at}`).map((each) => ({ ...each, effectiveOn: dayOf(at, 100 * scale) })),
    ).flat(),
  }),
  '500 changes to one circuit': onOpp(500, (at, all) => [
    event(`c${at}`, 'circuit.changed', {
      effectiveOn: dayOf(at, all),
      circuitId: 'p-0',
      elements: channel(1 + (at % 50), 1 + (at % 2)),
    }),
  ]),
  '300 OPP circuits that each gain a unit': (scale) => ({
    events: [
      ...planOf('opp', 300 * scale),
      ...times(300 * scale, (at) =>
        event(`c${at}`, 'circuit.changed', {
          effectiveOn: dayOf(at, 300 * scale),
          circuitId: `p-${at}`,
          elements: channel(1, 3),
        }),
      ),
    ],
  }),
  '300 DS3s that leave an OPP': (scale) => ({
    events: [
      ...planOf('opp', 300 * scale, 'p', (at) => ({
        service: 'ds3',
        elements: [{ element: 'channel-termination', zone: 1 + (at % 3), quantity: 1 }],
      })),
      ...times(300 * scale, (at) =>
        event(`d${at}`, 'circuit.disconnected', { effectiveOn: lastDayOf(YEARS), circuitId: `p-${at}` }),
      ),
    ],
  }),
  '1,000 voids': onOpp(1_000, (at, all) => [
    event(`d${at}`, 'circuit.disconnected', { effectiveOn: dayOf(at, all), circuitId: 'p-0' }),
    { id: `v${at}`, type: 'event.voided', accountId: 'a', eventId: `d${at}` },
  ]),
  '3 years': (scale, circuits) => ({ events: planOf('ds1-tvp', circuits), years: YEARS * scale }),
  '100 distinct mileages': (scale, circuits) => ({
    events: planOf('opp', circuits, 'p', (at) => ({ service: 'ds1', elements: channel(1 + (at % (100 * scale))) })),
  }),
  '1,000 adjustments': onOpp(1_000, (at, all) => [
    event(`j${at}`, 'adjustment.posted', {
      effectiveOn: dayOf(at, all),
      amount: '-1.00',
      reason: 'goodwill',
      note: `Ticket ${at}`,
    }),
  ]),
  '100 publications, OPP': published('opp'),
  '100 publications, DS1 TVP': published('ds1-tvp'),
  '100 publications, DS3 TVP': published('ds3-tvp'),
  '100 publications, DS1 TPP': published('ds1-tpp'),
};

const lastDayOf = (years: number) => addDays(addYears(START, years), -1);
const monthsBilledBy = ({ events, years = YEARS }: Account) =>
  events
    .filter(({ type }) => type === 'circuit.added')
    // A 31st is not billed, since every month has 30 days.
    .map(({ effectiveOn }) => monthsBegun(effectiveOn, addYears(START, years)))
    .reduce((sum, months) => sum + months, 0);

/** This runs inside the process and writes nothing, so that start-up and the disk cannot hide how the work grows. */
function billing(account: Account): () => void {
  const events = account.events.map((sent) => {
    const { event, problems } = validateEvent(sent);
    return event ?? assert.fail(JSON.stringify(problems));
  });
  const through = lastDayOf(account.years ?? YEARS);
  return () => {
    let months = 0;
    for (const { kind, details, working } of billWithFindings(events, { through, today: through }, () => {})) {
      if (kind === 'rejection') assert.fail(working);
      if (kind === 'monthly-charge' || (kind === 'unrated' && details.charge === 'monthly-charge')) months += 1;
    }
    assert.equal(months, monthsBilledBy(account));
  };
}

export async function benchGrowth({ size }: Setting) {
  for (const [name, accountOf] of Object.entries(DIMENSIONS)) {
    const [large, usual] = TENFOLD.map((scale) => billing(accountOf(scale, size.grownCircuits)));
    usual();
    const pairs = await inRounds(async () => [await secondsOf(large), await secondsOf(usual)]);
    reportRatio(`Ten times ${name}`, pairs, ['tenfold', 'usual'], 'linear is 10x at most');
  }
}

export async function benchPublications({ folder, size }: Setting) {
  const [input, output] = ['published', 'billed'].map((name) => join(folder, `${name}.ndjson`));
  const command = [COMMAND, 'bill', input, '--through', lastDayOf(YEARS), '--format', 'ndjson'];
  async function timeBill(account: Account): Promise<number> {
    writeFileSync(input, toNdjson(account.events));
    const file = openSync(output, 'w');
    const seconds = await secondsOf(() =>
      assert.equal(spawnSync(process.execPath, command, { cwd: ROOT, stdio: ['ignore', file, 'ignore'] }).status, 0),
    ).finally(() => closeSync(file));
    const lines = readFileSync(output, 'utf8').trimEnd().split('\n');
    assert.equal(lines.filter((line) => line.includes('"kind":"monthly-charge"')).length, monthsBilledBy(account));
    // Under protection the last rate billed is the lowest that was ever published.
    const lowest = Math.min(...account.events.flatMap(({ rates }) => (rates ? parseInt(rates[0].monthly) : [])));
    const billed = JSON.parse(lines.at(-1)!).details.lines.findLast(({ miles }: any) => miles === undefined);
    assert.equal(billed.rate, `${lowest}.00`);
    return seconds;
  }
  for (const circuits of [10, size.grownCircuits]) {
    const [many, few] = TENFOLD.map((scale) => published('opp')(scale, circuits));
    const pairs = await inRounds(async () => [await timeBill(many), await timeBill(few)]);
    reportRatio('bill of an OPP under 1,000 publications', pairs, ['1,000', '100'], `${count(circuits)} circuits`);
  }
}
