// This file generates a book's accounts from a seed: which plans each has, and what it orders month by month.
import { addDays, addMonths, lastOfMonth } from '#calendar';

export const LARGE_ACCOUNT = 30_000;
const SHARE_IN_LARGE_ACCOUNTS = 0.3;
export const SMALL_ACCOUNT = { least: 2, most: 400 };
const MONTHLY_CHURN = 0.015;
const FIRST_DAY = '2020-01-01';
const PLACES = [
  ...['CA', 'MI', 'NC', 'OR', 'WA', 'WI'].map((state) => ({ state })),
  ...['IL', 'IN', 'OH'].flatMap((state) => ['A', 'N-MSA'].map((band) => ({ state, band }))),
];

/** Months count from 1. */
export const startOf = (month: number) => addMonths(FIRST_DAY, month - 1);
export const endOf = (month: number) => lastOfMonth(startOf(month));

/** A Mulberry32 random generator. It is used because fast-check's samplers are too slow for a million circuits. */
function dice(seed: number) {
  let state = seed;
  const fraction = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (limit: number) => Math.floor(fraction() * limit);
  return { fraction, below, pick: <Item>(items: readonly Item[]) => items[below(items.length)] };
}
type Dice = ReturnType<typeof dice>;

const sal = ({ pick }: Dice, quantity: number) => [{ element: 'sal', quantity, ...pick(PLACES), cdl: 'secondary' }];

function channel({ below }: Dice) {
  const zone = 1 + below(3);
  const termination = { element: 'channel-termination', quantity: 2, zone };
  return below(2) ? [termination] : [termination, { element: 'channel-mileage', zone, miles: 1 + below(30) }];
}

/** For each offer, the plans that `count` circuits would take, and one such circuit. */
const OFFERS = {
  tvp: {
    plans: (count: number) => [{ planId: 'tvp', plan: 'ds1-tvp', termYears: 5, commitment: Math.max(count, 2) }],
    circuit: (roll: Dice) => ({ service: 'ds1', planId: 'tvp', elements: sal(roll, 1) }),
  },
  ettvp: {
    plans: (count: number) => [{ planId: 'ettvp', plan: 'ds1-ettvp', termYears: 8, commitment: 2 * count }],
    circuit: (roll: Dice) => ({ service: 'ds1', planId: 'ettvp', elements: sal(roll, 2) }),
  },
  ds3: {
    plans: (count: number) => [
      { planId: 'ds3', plan: 'ds3-tvp', termYears: 7, commitment: Math.max(count, 25), acnas: ['BNC'] },
    ],
    circuit: ({ pick }: Dice) => ({
      service: 'ds3',
      acna: 'BNC',
      elements: [{ element: 'sal', cdl: pick(['secondary', 'ic']), electronics: pick([true, false]) }],
    }),
  },
  tpp: {
    plans: (count: number) => [
      { planId: 'tpp', plan: 'ds1-tpp', termYears: 5, commitment: count, states: ['CA', 'NV'] },
    ],
    circuit: ({ pick }: Dice) => ({
      service: 'ds1',
      planId: 'tpp',
      elements: [{ element: 'circuit-termination', state: pick(['CA', 'NV']) }],
    }),
  },
  opp: {
    plans: () => [{ planId: 'opp', plan: 'opp', termYears: 5 }],
    circuit: (roll: Dice) => ({ service: 'ds1', planId: 'opp', elements: channel(roll) }),
  },
  portability: {
    plans: () => [
      { planId: 'opp', plan: 'opp', termYears: 5 },
      { planId: 'portability', plan: 'ds1-portability', termYears: 5, effectiveOn: startOf(2) },
    ],
    circuit: (roll: Dice) => ({ service: 'ds1', planId: 'opp', elements: channel(roll) }),
  },
  monthToMonth: { plans: () => [], circuit: (roll: Dice) => ({ service: 'ds1', elements: channel(roll) }) },
};
type Offer = keyof typeof OFFERS;

export interface Account {
  readonly id: string;
  readonly seed: number;
  readonly circuits: Partial<Record<Offer, number>>;
}

export function largeAccount(id: string, seed: number, circuits: number): Account {
  const [ds3, portability] = [Math.round(circuits * 0.05), Math.round(circuits * 0.2)];
  const ds1 = circuits - ds3 - portability;
  // The ETTVP takes 4,000 SALs or more, and its circuits here have two each.
  return { id, seed, circuits: { [ds1 >= 2_000 ? 'ettvp' : 'tvp']: ds1, ds3, portability } };
}

/** Three circuits in ten are in large accounts. The sizes of the others are spread evenly on a log scale. */
export function* accountsOf(seed: number, circuits: number, prefix = 'account'): Generator<Account> {
  const { below, fraction, pick } = dice(seed);
  let inLarge = Math.round(circuits * SHARE_IN_LARGE_ACCOUNTS);
  let inSmall = circuits - inLarge;
  // The ids are scattered, so that the large accounts do not all sort first.
  const nameOf = (number: number) => `${prefix}-${String(below(1e4)).padStart(4, '0')}-${number}`;
  for (let number = 1; inLarge + inSmall > 0; number++) {
    if (inLarge > 0) {
      yield largeAccount(nameOf(number), below(2 ** 31), Math.min(inLarge, LARGE_ACCOUNT));
      inLarge = Math.max(inLarge - LARGE_ACCOUNT, 0);
      continue;
    }
    const { least, most } = SMALL_ACCOUNT;
    const size = Math.min(Math.round(least * (most / least) ** fraction()), inSmall);
    const volumeOffers: Offer[] = size >= 50 ? ['ds3', 'tpp', 'portability'] : [];
    const offer = pick<Offer>(['tvp', 'tvp', 'opp', 'monthToMonth', ...volumeOffers]);
    yield { id: nameOf(number), seed: below(2 ** 31), circuits: { [offer]: size } };
    inSmall -= size;
  }
}

/** An account's events, by month. Each month some circuits leave, and as many new ones come. */
export function ordersOf(account: Account, months: number): any[][] {
  const roll = dice(account.seed);
  const orders = Array.from({ length: months }, (): any[] => []);
  let [events, circuits] = [0, 0];
  const order = (month: number, type: string, effectiveOn: string, fields: object) =>
    orders[month - 1].push({ id: `order-${++events}`, type, accountId: account.id, effectiveOn, ...fields });

  for (const [offer, count] of Object.entries(account.circuits)) {
    const { plans, circuit } = OFFERS[offer as Offer];
    const add = (month: number, effectiveOn: string, fields?: object) => {
      const circuitId = `${String(roll.below(100)).padStart(2, '0')}/HCGS/${String(++circuits).padStart(6, '0')}/GTNW`;
      order(month, 'circuit.added', effectiveOn, { circuitId, ...circuit(roll), ...fields });
      return circuitId;
    };
    for (const plan of plans(count)) order(1, 'plan.enrolled', FIRST_DAY, plan);
    const inService = Array.from({ length: count }, () =>
      add(1, FIRST_DAY, { establishedOn: addDays(FIRST_DAY, -1 - roll.below(3_000)) }),
    );
    for (let month = 2; month <= months; month++) {
      const anyDay = () => addDays(startOf(month), roll.below(28));
      const leaving = Math.floor(count * MONTHLY_CHURN + roll.fraction());
      // An OPP takes circuits only on its first day. So a portability customer opens a new OPP for its new circuits,
      // and any other OPP customer adds them with no plan.
      const planId = `opp-${month}`;
      if (offer === 'portability' && leaving > 0)
        order(month, 'plan.enrolled', startOf(month), { planId, plan: 'opp', termYears: 5 });
      for (const at of new Set(Array.from({ length: leaving }, () => roll.below(count)))) {
        const circuitId = inService[at];
        if (roll.below(10) > 0) order(month, 'circuit.disconnected', anyDay(), { circuitId });
        else order(month, 'circuit.upgraded', anyDay(), { circuitId, to: 'optical', termMonths: 60 });
        if (offer === 'portability') inService[at] = add(month, startOf(month), { planId });
        else inService[at] = add(month, anyDay(), offer === 'opp' ? { planId: undefined } : {});
      }
    }
  }
  return orders;
}
