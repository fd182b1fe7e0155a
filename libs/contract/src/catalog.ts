/** What the three tariffs sell: services, their elements, and the plans. */

export const PLAN_NAMES = ['ds1-tvp', 'ds1-ettvp', 'ds3-tvp', 'ds1-tpp', 'opp', 'ds1-portability'] as const;
export type PlanName = (typeof PLAN_NAMES)[number];

/** The values of `plan` in a rate row: the plans, and the two kinds of rates for a circuit that is in no term. */
export const RATE_PLANS = [...PLAN_NAMES, 'month-to-month', 'monthly-extension'] as const;
export type RatePlan = (typeof RATE_PLANS)[number];

const ACCESS_ELEMENTS = [
  'channel-termination',
  'channel-mileage',
  'multiplexer',
  'collocation-transport',
  'entrance-facility',
  'entrance-facility-2-wire',
  'entrance-facility-4-wire',
  'direct-trunked-transport',
  'access-link',
  'test-port',
  'bridging-port',
  'switching-port',
  'virtual-switch',
  'first-four-channels',
  'additional-four-channels',
  'repeater',
  'wdm',
] as const;

export const ELEMENT_NAMES = ['sal', 'circuit-termination', ...ACCESS_ELEMENTS] as const;
export type ElementName = (typeof ELEMENT_NAMES)[number];

/** The kinds of one-off work. Each has a rate, but is never an element of a circuit. */
export const REARRANGEMENTS = ['rollover', 'retermination'] as const;
export type RatedItem = ElementName | (typeof REARRANGEMENTS)[number];

const CHANNEL = ['channel-termination', 'channel-mileage'] as const;
const HIGH_CAPACITY = [...CHANNEL, 'multiplexer', 'collocation-transport'] as const;
const SWITCHED = ['entrance-facility', 'direct-trunked-transport'] as const;
const INAS = ['access-link', 'test-port'] as const;

const ELEMENTS_BY_SERVICE = {
  ds1: ['sal', 'circuit-termination', ...HIGH_CAPACITY],
  ds3: ['sal', ...HIGH_CAPACITY],
  'ds3-other': ['sal'],
  fiberconnect: [],
  'fractional-ds1-128': CHANNEL,
  'fractional-ds1-256': CHANNEL,
  'fractional-ds1-384': CHANNEL,
  'fractional-ds1-512': CHANNEL,
  'fractional-ds1-768': CHANNEL,
  'switched-ds1': SWITCHED,
  'switched-ds3': SWITCHED,
  'switched-voice': ['entrance-facility-2-wire', 'entrance-facility-4-wire', 'direct-trunked-transport'],
  'inas-ds1': INAS,
  'inas-ds3': INAS,
  'broadcast-video': [...CHANNEL, 'bridging-port', 'switching-port', 'virtual-switch'],
  'multichannel-video': [
    'first-four-channels',
    'additional-four-channels',
    'channel-mileage',
    'bridging-port',
    'repeater',
    'wdm',
  ],
  // The filed pages name these five but list no elements for them.
  ds1c: ACCESS_ELEMENTS,
  ds2: ACCESS_ELEMENTS,
  ds4: ACCESS_ELEMENTS,
  'dds-56': ACCESS_ELEMENTS,
  'dds-64': ACCESS_ELEMENTS,
} as const satisfies Record<string, readonly ElementName[]>;

export type Service = keyof typeof ELEMENTS_BY_SERVICE;
export const SERVICES = Object.keys(ELEMENTS_BY_SERVICE) as Service[];

export const elementsOf = (service: Service): readonly ElementName[] => ELEMENTS_BY_SERVICE[service];

export const isVideo = (service: Service): boolean => service === 'broadcast-video' || service === 'multichannel-video';

export const isPricedByMile = (element: RatedItem): boolean =>
  element === 'channel-mileage' || element === 'direct-trunked-transport' || element === 'collocation-transport';

export type TariffName = 'fcc-5' | 'term-payment' | 'access-service';

/** The tariff of a circuit's elements. FiberConnect, which has none, is in FCC No. 5. */
export function tariffOf(element: RatedItem | undefined): TariffName {
  if (element === undefined || element === 'sal') return 'fcc-5';
  return element === 'circuit-termination' ? 'term-payment' : 'access-service';
}
