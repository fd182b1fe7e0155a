import type { RatedItem, RateKeys, Service } from '#contract';

/** The keys that pick a rate table: a plan, with its term and volume level where it has them. */
export type RateTable = Pick<RateKeys, 'plan' | 'termYears' | 'level'>;

/** The keys that pick one row of rates. */
export type RateKey = RateKeys & { service: Service; element: RatedItem };

export const ELEMENT_KEY_NAMES = ['state', 'band', 'cdl', 'electronics', 'zone'] as const;
export const RATE_KEY_NAMES = ['plan', 'termYears', 'level', 'service', 'element', ...ELEMENT_KEY_NAMES] as const;

export const rateKeyText = (key: RateKeys): string => RATE_KEY_NAMES.map((name) => key[name]).join('|');
