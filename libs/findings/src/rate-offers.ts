/** Which rates a charge can ever look up, and so which of them a published row reaches. */
import {
  elementsOf,
  isPricedByMile,
  isVideo,
  RATE_AMOUNTS,
  REARRANGEMENTS,
  SERVICES,
  tariffOf,
  type RateAmount,
  type RateKeys,
} from '#contract';
import { groupBy } from '#outlook';
import { oppTermsFor } from '#plans';
import { FILED_ROWS, RATE_KEY_NAMES, rateKeyText, significantKeys, type RateKey } from '#rates';

const BANDS = [undefined, 'A', 'B', 'C', 'N-MSA'] as const;
const CDLS = ['secondary', 'ic'] as const;
const ZONES = [1, 2, 3] as const;
const OFFER_KEY_NAMES = ['termYears', 'level', 'service', 'element'] as const;

const distinctKeys = (keys: readonly RateKey[]): RateKey[] => [
  ...new Map(keys.map((key) => [rateKeyText(key), key])).values(),
];

const volumeAndTppOffers = FILED_ROWS.filter(({ element }) => tariffOf(element) !== 'access-service').map(
  ({ plan, termYears, level, service, element }) => ({ plan, termYears, level, service, element }),
);

const otherOffers = SERVICES.flatMap((service) => {
  const elements = elementsOf(service);
  const work = elements.some((element) => tariffOf(element) === 'access-service') ? REARRANGEMENTS : [];
  return [...elements, ...work].flatMap((element): RateKey[] => {
    const terms = tariffOf(element) === 'access-service' ? oppTermsFor(service) : [];
    return [
      { plan: 'month-to-month', service, element },
      ...terms.map((termYears): RateKey => ({ plan: 'opp', termYears, service, element })),
      ...(terms.length > 0 ? [{ plan: 'monthly-extension', service, element } as const] : []),
    ];
  });
});

/** An offer is one element of one service, in one rate table. */
const OFFERS = groupBy(distinctKeys([...volumeAndTppOffers, ...otherOffers]), ({ plan }) => plan);

export const offersIn = (row: RateKeys): RateKey[] =>
  (OFFERS.get(row.plan) ?? []).filter((offer) =>
    OFFER_KEY_NAMES.every((name) => row[name] === undefined || row[name] === offer[name]),
  );

export function amountsBilled({ plan, service, element }: RateKey): RateAmount[] {
  const isWork = REARRANGEMENTS.some((work) => work === element);
  const isBilled: Record<RateAmount, boolean> = {
    monthly: !isWork,
    perMile: isPricedByMile(element),
    nonrecurring: plan !== 'monthly-extension',
    daily: isVideo(service) && !isWork,
    dailyPerMile: isVideo(service) && isPricedByMile(element),
  };
  return RATE_AMOUNTS.filter((amount) => isBilled[amount]);
}

/** Lists the keys of an offer that a row covers. A row that names no state is tried in each of `states`. */
export function keysIn(offer: RateKey, row: RateKeys, states: readonly RateKeys['state'][]): RateKey[] {
  const { service, element } = offer;
  const choices = { state: states, cdl: CDLS, band: BANDS, electronics: [true, false], zone: ZONES };
  let keys = [offer];
  // The band comes after the state and the location, since they decide whether it counts.
  for (const name of ['state', 'cdl', 'band', 'electronics', 'zone'] as const) {
    const given = row[name];
    const values = given === undefined ? choices[name] : [given];
    keys = keys.flatMap((key) => {
      if (significantKeys(service, element, { ...key, [name]: true })[name] === undefined)
        return given === undefined ? [key] : [];
      return values.map((value) => ({ ...key, [name]: value }));
    });
  }
  return keys;
}

export const describeKeys = (keys: RateKeys): string =>
  RATE_KEY_NAMES.flatMap((name) => (keys[name] === undefined ? [] : `${name} ${String(keys[name])}`)).join(', ');
