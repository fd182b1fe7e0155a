import { enroll, existing, sal } from './given.js';

const ds3 = (quantity) => ({ element: 'sal', cdl: 'secondary', electronics: true, quantity });
const termination = (quantity) => ({ element: 'circuit-termination', state: 'AZ', quantity });
const channel = (zone) => (quantity) => ({ element: 'channel-termination', zone, quantity });

/** Plan `p`, with enough other circuits that one more unit meets its commitment. */
const committed = (plan, termYears, service, units, commitment, fields?) => ({
  ratePlan: plan,
  service,
  units,
  enrollment: (on) => enroll(on, plan, termYears, { commitment, ...fields }),
  background: (on) => [existing(on, 'rest', service, units(commitment - 1))],
});

const opp = (zone) => ({ ratePlan: 'opp', service: 'ds1', units: channel(zone) });

/** A portability commitment begins on the first of the month. It holds no circuits: they are on OPPs beneath it. */
const portability = {
  planId: 'q',
  enrollment: (on) => enroll(`${on.slice(0, 8)}01`, 'ds1-portability', 3, { planId: 'q' }),
  background: (on) => [
    enroll('2014-12-01', 'opp', 5, { planId: 'older' }),
    existing('2014-12-01', 'rest', 'ds1', channel(1)(40), { planId: 'older' }),
    enroll(on, 'opp', 3),
  ],
};

/**
 * Each plan, with the filed monthly rate of one unit. Every term is three years, except the ETTVP's, which is eight.
 */
export const PLANS = [
  { name: 'ds1-tvp', rate: '181.58', ...committed('ds1-tvp', 3, 'ds1', sal, 2) },
  { name: 'ds1-ettvp', rate: '120.00', ...committed('ds1-ettvp', 8, 'ds1', sal, 4000) },
  { name: 'ds3-tvp', rate: '1025.00', ...committed('ds3-tvp', 3, 'ds3', ds3, 20) },
  { name: 'ds1-tpp', rate: '175.00', ...committed('ds1-tpp', 3, 'ds1', termination, 25, { states: ['AZ'] }) },
  { name: 'opp', rate: '140.39', ...opp(3), enrollment: (on) => enroll(on, 'opp', 3), background: () => [] },
  { name: 'ds1-portability', rate: '133.45', ...opp(2), ...portability },
].map((plan) => ({ planId: 'p', ...plan }));

/**
 * Starts the plan on a day, with one installed unit as circuit `c`. Both events have ids, so that they can be voided.
 */
export const begin = (plan, on, circuitFields?) => [
  { ...plan.enrollment(on), id: 'enrolled' },
  ...plan.background(on),
  existing(on, 'c', plan.service, plan.units(1), { id: 'added', ...circuitFields }),
];

/** Pairs each plan with its value, given in the order of `PLANS`. */
export const perPlan = (...values) => PLANS.map((plan, at) => ({ ...plan, expected: values[at] }));
