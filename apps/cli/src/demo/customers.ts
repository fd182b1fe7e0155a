/** The demo's carrier and its customers. Every name, address and circuit is made up. */
import type { EventInput } from '#contract';

type Added = Extract<EventInput, { type: 'circuit.added' }>;
type Enrolled = Extract<EventInput, { type: 'plan.enrolled' }>;
export type Design = Pick<Added, 'service' | 'elements'>;

export interface Customer {
  readonly accountId: string;
  readonly name: string;
  readonly address: string[];
  readonly terms?: Pick<Enrolled, 'plan' | 'termYears' | 'commitment' | 'states'>;
  /** When the plan's anniversary falls: early last month, or this many days from today. */
  readonly anniversary: 'last-month' | number;
  readonly circuits: number;
  /** The account's circuits take these in turn. */
  readonly designs: readonly Design[];
  /** A circuit joins, and one leaves, once in this many months. */
  readonly joinsEvery: number;
  readonly leavesEvery?: number;
}

export const CARRIER = {
  name: 'Cascade Summit Telephone',
  address: ['A made-up carrier', '400 Example Avenue', 'Portland, OR 97204'],
};

const sal = (state: string, quantity = 1): Design => ({
  service: 'ds1',
  elements: [{ element: 'sal', state, cdl: 'secondary', quantity }],
});

const ds3Sal = (electronics: boolean): Design => ({
  service: 'ds3',
  elements: [{ element: 'sal', cdl: 'secondary', electronics }],
});

const termination = (state: string): Design => ({
  service: 'ds1',
  elements: [{ element: 'circuit-termination', state }],
});

const channel = (zone: 1 | 2 | 3, miles: number): Design => ({
  service: 'ds1',
  elements: [
    { element: 'channel-termination', zone, quantity: 2 },
    { element: 'channel-mileage', zone, miles },
  ],
});

export const CUSTOMERS: readonly Customer[] = [
  {
    accountId: 'alder-ridge',
    name: 'Alder Ridge Health',
    address: ['1250 Sample Street', 'Beaverton, OR 97005'],
    terms: { plan: 'ds1-tvp', termYears: 3, commitment: 92 },
    anniversary: 'last-month',
    circuits: 95,
    designs: [sal('OR'), sal('OR'), sal('WA')],
    joinsEvery: 3,
    leavesEvery: 1,
  },
  {
    accountId: 'bluewater',
    name: 'Bluewater Credit Union',
    address: ['88 Placeholder Way', 'Everett, WA 98201'],
    terms: { plan: 'ds1-tvp', termYears: 5, commitment: 70 },
    anniversary: -9,
    circuits: 64,
    designs: [sal('WA'), sal('WA'), sal('WA'), sal('WA'), sal('WA'), sal('WA'), sal('WA'), sal('WA'), sal('WA', 2)],
    joinsEvery: 2,
    leavesEvery: 5,
  },
  {
    accountId: 'juniper',
    name: 'Juniper Flats Wireless',
    address: ['7 Specimen Road, Suite 300', 'Bend, OR 97701'],
    terms: { plan: 'ds3-tvp', termYears: 5, commitment: 28 },
    anniversary: 24,
    circuits: 27,
    designs: [ds3Sal(true), ds3Sal(true), ds3Sal(false)],
    joinsEvery: 20,
    leavesEvery: 5,
  },
  {
    accountId: 'mesa-verde',
    name: 'Mesa Verde Grocers',
    address: ['5100 Model Boulevard', 'Long Beach, CA 90802'],
    terms: { plan: 'ds1-tpp', termYears: 5, commitment: 100, states: ['CA', 'NV'] },
    anniversary: 130,
    circuits: 102,
    designs: [termination('CA'), termination('CA'), termination('NV')],
    joinsEvery: 1,
    leavesEvery: 1,
  },
  {
    accountId: 'northfork',
    name: 'Northfork School District',
    address: ['19 Illustration Lane', 'Gresham, OR 97030'],
    terms: { plan: 'opp', termYears: 5 },
    anniversary: 200,
    circuits: 38,
    designs: [channel(1, 4), channel(1, 9), channel(2, 6), channel(2, 14)],
    joinsEvery: 20,
  },
  {
    accountId: 'tidewell',
    name: 'Tidewell Freight',
    address: ['620 Trial Quay', 'Astoria, OR 97103'],
    anniversary: 0,
    circuits: 21,
    designs: [channel(1, 7), channel(2, 11), channel(3, 22)],
    joinsEvery: 2,
    leavesEvery: 3,
  },
];

/** The filed pages have no month-to-month rates for these, and a what-if that ends a plan needs them. */
export const MONTH_TO_MONTH_RATES: Extract<EventInput, { type: 'rates.published' }>['rates'] = [
  { plan: 'month-to-month', service: 'ds1', element: 'sal', monthly: '255.00', nonrecurring: '450.00' },
  { plan: 'month-to-month', service: 'ds3', element: 'sal', monthly: '1450.00', nonrecurring: '1000.00' },
  { plan: 'month-to-month', service: 'ds1', element: 'circuit-termination', monthly: '225.00', nonrecurring: '450.00' },
];
